// Many vectors in one sweep: ppr, and labelprop with many classes.
#include "hunch/kernels/ppr.hpp"

#include "hunch/graph/generators.hpp"
#include "hunch/kernels/labelprop.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"
#include "support/web_sample.hpp"

namespace {

std::vector<double> ranks_from(const Sample::Rows& rows, Vertex source, double damping,
                               bool weighted) {
  std::vector<double> teleport(rows.size());
  teleport[source] = 1;
  return reference::pagerank(rows, damping, weighted, teleport);
}

// With every vertex listed, the bound can be checked whole.
void check_whole_vectors(const Sample& sample, const hunch::PersonalRanks& kernel, double error,
                         const auto&... options) {
  const auto found = hunch::run(sample.graph(), kernel, hunch::MaxError{error}, options...);
  REQUIRE((found.converged && found.guarantee.kind == Kind::certified));
  REQUIRE(found.guarantee.bound == std::ranges::max(found.bounds));
  REQUIRE(found.guarantee.bound <= error);
  const Sample::Rows rows = sample.rows(hunch::Merge::sum);
  for (std::size_t at = 0; at < kernel.sources.size(); at += 1 + (sample.count / 300)) {
    const Vertex source = kernel.sources[at];
    CAPTURE(source);
    const auto truth = ranks_from(rows, source, kernel.damping, kernel.weighted);
    const auto hops = reference::distances(rows, source, true);
    std::vector<double> listed(sample.count);
    for (const Edge& entry : found.of(at)) {
      REQUIRE((entry.source == source && hops[entry.target] < infinity));
      listed[entry.target] = entry.weight;
    }
    REQUIRE(std::ranges::is_sorted(found.of(at), std::greater{}, &Edge::weight));
    REQUIRE(reference::l1(listed, truth) <= found.bounds[at] + 1e-13);
  }
}

template <class Real>
std::vector<double> swept_in_lanes(const Sample& sample, const hunch::LabelPropagation& kernel) {
  namespace detail = hunch::detail;
  const Graph graph = detail::prepared(kernel, sample.graph(), detail::Team());
  const detail::Plan plan;
  detail::Ledger ledger;
  hunch::Rounds rounds(plan, ledger);
  const detail::LinearRows rows(graph.in(), kernel.weighted && graph.weighted());
  const auto fill = [&](Vertex first, Vertex size, detail::Tile<double>& gain,
                        detail::Tile<double>& spread) {
    spread.fill(1);
    for (Vertex at = 0; at < size; ++at) {
      const double total = detail::total_weight(graph.in(), kernel.weighted, first + at);
      gain[at] =
          kernel.labels[first + at] == hunch::no_label && total > 0 ? kernel.damping / total : 0;
    }
  };
  std::vector<detail::UnitTerm> terms;
  for (const Vertex vertex : detail::labelled_vertices(kernel.labels))
    terms.push_back({vertex, kernel.labels[vertex]});
  std::vector<double> scores(sample.count * kernel.classes);
  detail::settle_several<Real>({graph, rows, detail::Norm::max, fill, rounds},
                               {terms, kernel.classes, scores}, {1e-6}, rounds);
  return scores;
}

std::vector<Vertex> spread_sources(Vertex count, std::size_t many) {
  std::vector<Vertex> sources;
  sources.reserve(many);
  for (std::size_t at = 0; at < many; ++at) sources.push_back(static_cast<Vertex>(at * 37 % count));
  return sources;
}

}  // namespace

TEST_CASE("every source's ranks are within their own bound", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(36); ++seed) {
    CAPTURE(seed);
    const Sample sample = random_sample(seed, 50);
    const hunch::PersonalRanks kernel{spread_sources(sample.count, 1 + (seed * 5 % 23)),
                                      sample.count, std::array{0.85, 0.5, 0.99, 0.0}[seed % 4],
                                      seed % 3 == 0};
    check_whole_vectors(sample, kernel, seed % 5 < 3 ? 1e-4 : 1e-8);
  }
  const Sample web = web_sample();
  const hunch::PersonalRanks kernel{spread_sources(web.count, 19), web.count};
  check_whole_vectors(web, kernel, 1e-4, hunch::Threads{3});
  check_whole_vectors(web, kernel, 1e-7, hunch::Deterministic{});
}

TEST_CASE("ranks that stay near their source cost only what they reach", "[kernels]") {
  const Sample path = path_sample(30000, false);
  const hunch::PersonalRanks kernel{{0, 20000}, path.count};
  check_whole_vectors(path, kernel, 1e-4);
  CHECK(hunch::run(path.graph(), kernel, hunch::MaxError{1e-4}).stats.edges_visited < 10000);
}

TEST_CASE("the best few are the start of the whole list, on any number of threads", "[kernels]") {
  const Graph graph = hunch::kron_graph(11);
  const auto best = [&](std::size_t top, int threads) {
    return hunch::run(graph, hunch::PersonalRanks{spread_sources(2048, 20), top},
                      hunch::MaxError{1e-4}, hunch::Deterministic{}, hunch::Threads{threads});
  };
  const auto few = best(5, 1);
  const auto all = best(2048, 3);
  for (std::size_t at = 0; at < 20; ++at) {
    REQUIRE(few.of(at).size() == std::min<std::size_t>(5, all.of(at).size()));
    REQUIRE(std::ranges::equal(few.of(at), all.of(at).first(few.of(at).size()),
                               [](Edge left, Edge right) {
                                 return left.target == right.target && left.weight == right.weight;
                               }));
  }
}

TEST_CASE("a limit leaves each source its true bound, or none", "[kernels]") {
  const Sample sample = sample_of(hunch::kron_graph(7));
  const hunch::PersonalRanks kernel{spread_sources(128, 40), 128};
  const auto found = hunch::run(sample.graph(), kernel, hunch::MaxError{1e-4}, hunch::MaxRounds{6});
  REQUIRE((!found.converged && found.guarantee.kind == Kind::none));
  std::size_t unfinished = 0;
  for (std::size_t at = 0; at < 40; ++at) {
    std::vector<double> listed(128);
    for (const Edge& entry : found.of(at)) listed[entry.target] = entry.weight;
    REQUIRE(reference::l1(listed, ranks_from(sample.rows(), kernel.sources[at], 0.85, false)) <=
            found.bounds[at] + 1e-13);
    unfinished += found.bounds[at] > 1e-4 && found.bounds[at] < infinity ? 1 : 0;
  }
  CHECK(unfinished == 16);
}

TEST_CASE("every kind of vector instruction sweeps the lanes alike", "[engine]") {
  namespace detail = hunch::detail;
  using detail::Vectors;
  const Graph graph = hunch::kron_graph(8);
  const auto swept = [&]<std::size_t Width>(Vectors vectors) {
    detail::Buffer<float> shares(256 * Width);
    detail::Buffer<float> written(256 * Width);
    for (std::size_t at = 0; at < shares.size(); ++at) shares[at] = static_cast<float>(at % 13);
    detail::Tile<float> ones;
    ones.fill(1);
    const detail::Tile<float> zeros{};
    const std::array<detail::UnitTerm, 2> terms{{{5, 3}, {hunch::no_vertex, 0}}};
    std::array<std::array<float, 32>, Width> sketches;
    detail::LaneTotals<Width> totals;
    detail::sweep_lane_tile<float, Width>(
        vectors,
        {&graph.out(), false, true, 0, 256, ones.data(), ones.data(), ones.data(), zeros.data(),
         terms.data(), ones.data(), 0, shares.data(), written.data(), sketches.data()},
        totals);
    std::array<double, Width> moved{};
    for (std::size_t at = 0; at < shares.size(); ++at) {
      float sum = at == (5 * Width) + 3 ? 1 : 0;
      for (const Vertex other : graph.out().neighbors(static_cast<Vertex>(at / Width)))
        sum += shares[(other * Width) + (at % Width)];
      REQUIRE(written[at] == sum);
      moved[at % Width] += std::abs(sum - shares[at]);
    }
    REQUIRE(totals.moved == moved);
  };
  for (const Vectors vectors : {Vectors::portable, Vectors::avx2, Vectors::avx512}) {
    if (vectors > detail::best_vectors()) continue;
    swept.operator()<8>(vectors);
    swept.operator()<16>(vectors);
  }
}

TEST_CASE("labelprop has the same scores with its classes in lanes", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(12); ++seed) {
    CAPTURE(seed);
    const Sample sample = random_sample(seed, seed % 4 == 0 ? 700 : 90);
    const std::size_t classes = std::array{5, 9, 19}[seed % 3];
    hunch::LabelPropagation kernel{std::vector(sample.count, hunch::no_label), 0.9, seed % 2 == 1,
                                   classes};
    for (Vertex vertex = 0; vertex < sample.count; vertex += 4)
      kernel.labels[vertex] = static_cast<hunch::Label>(vertex / 4 % classes);
    const Sample::Rows in = reversed(sample.rows(hunch::Merge::sum));
    std::vector<double> truth(sample.count * classes);
    for (int round = 0; round < 170; ++round) {
      for (std::size_t at = 0; at < truth.size(); ++at) {
        double sum = 0;
        double total = 0;
        for (const auto& [other, weight] : in[at / classes]) {
          total += kernel.weighted ? weight : 1;
          sum += (kernel.weighted ? weight : 1) * truth[(other * classes) + (at % classes)];
        }
        const hunch::Label label = kernel.labels[at / classes];
        truth[at] = label != hunch::no_label ? double(label == at % classes)
                    : total > 0              ? 0.9 * sum / total
                                             : 0;
      }
    }
    const auto found = hunch::run(sample.graph(), kernel);
    REQUIRE(hunch::detail::max_distance(found.scores, truth) <=
            (10 * found.guarantee.bound) + 1e-7);
    REQUIRE(found.converged);
    // The rounds that follow the lanes would mend whatever those got wrong.
    REQUIRE(hunch::detail::max_distance(swept_in_lanes<double>(sample, kernel), truth) < 1e-4);
    if (kernel.weighted) continue;
    REQUIRE(hunch::detail::max_distance(swept_in_lanes<float>(sample, kernel), truth) < 1e-4);
  }
}
