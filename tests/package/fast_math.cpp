// Under a consumer's -ffast-math, bad weights are still refused, and a guarantee either holds or
// is withdrawn with a note.
#include <bit>
#include <cstdint>
#include <fstream>
#include <hunch/hunch.hpp>
#include <iostream>
#include <string>
#include <vector>

namespace {

int failures = 0;

void expect(bool holds, const std::string& what) {
  if (!holds) std::cerr << "under -ffast-math, expected " << what << '\n';
  failures += holds ? 0 : 1;
}

template <class Call>
void expect_refusal(const std::string& what, const Call& call) {
  try {
    call();
    expect(false, "a refusal of " + what);
  } catch (const hunch::InputError& error) {
    expect(std::string(error.what()).find("weight") != std::string::npos,
           "the weight to be named for " + what);
  }
}

}  // namespace

int main() {
  for (const std::string word : {"nan", "inf", "-inf", "1e999"}) {
    std::ofstream("bad.wel") << "0 1 2.5\n1 2 " << word << "\n2 0 1\n";
    expect_refusal(word + " in a file", [] { hunch::read_graph("bad.wel"); });
  }
  const std::vector<int> offsets{0, 1, 2};
  const std::vector<int> targets{1, 0};
  for (const volatile std::uint64_t bits : {0x7ff8ULL << 48, 0x7ffULL << 52, 0xfffULL << 52}) {
    const std::vector<double> weights{1.5, std::bit_cast<double>(std::uint64_t{bits})};
    const std::vector<hunch::Edge> edges{{0, 1, weights[0]}, {1, 0, weights[1]}};
    expect_refusal("a list of edges", [&] { hunch::build_graph(edges); });
    expect_refusal("a view", [&] { hunch::GraphView{offsets, targets, weights}; });
    hunch::DynamicGraph dynamic(hunch::build_graph({{0, 1, 2.5}}));
    expect_refusal("an update", [&] { dynamic.apply({{{{}, 1, 0, weights[1]}}}); });
  }

  const auto ranks =
      hunch::run(hunch::build_graph({{0, 1}, {1, 0}}), hunch::PageRank{.damping = 0.5, .source = 0},
                 hunch::MaxError{1e-6});
  const double error =
      std::abs(ranks.values[0] - (2.0 / 3)) + std::abs(ranks.values[1] - (1.0 / 3));
  expect(error < 1e-5, "the ranks 2/3 and 1/3");
  const auto names_flag = [](const std::string& note) {
    return note.find("-ffast-math") != std::string::npos;
  };
  expect(ranks.guarantee.kind == hunch::Guarantee::Kind::none
             ? std::ranges::any_of(ranks.stats.notes, names_flag)
             : error <= ranks.guarantee.bound,
         "a bound that holds, or a note that withdraws it");
  return failures == 0 ? 0 : 1;
}
