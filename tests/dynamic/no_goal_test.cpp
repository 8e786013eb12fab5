// What a stream's query costs, and KeepCompressed with no goal to refine it.
#include "hunch/graph/generators.hpp"
#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/stream.hpp"
#include "support/methods.hpp"
#include "support/web_sample.hpp"

namespace {

// The first `count` pages, and as a batch the edges that those beyond `known` bring.
std::pair<Sample, hunch::Batch> web_until(const Sample& web, Vertex count, Vertex known) {
  std::pair<Sample, hunch::Batch> grown{{count}, {}};
  for (const Edge& edge : web.edges) {
    const Vertex later = std::max(edge.source, edge.target);
    if (later < count) grown.first.edges.push_back(edge);
    if (later < count && later >= known)
      grown.second.updates.push_back({hunch::Update::Kind::insert, edge.source, edge.target});
  }
  return grown;
}

}  // namespace

TEST_CASE("a compressed stream clusters once, and stays accurate", "[dynamic]") {
  const Sample web = web_sample();
  const auto check = [&](const auto& kernel, const auto& accuracy_of) {
    hunch::Stream stream(web_until(web, 750, 0).first.graph(), kernel, hunch::KeepCompressed{});
    stream.query();
    for (Vertex count = 1000; count <= web.count; count += 250) {
      const auto [now, batch] = web_until(web, count, count - 250);
      stream.apply(batch);
      const auto result = stream.query();
      CHECK(std::ranges::none_of(result.stats.notes, [](const std::string& note) {
        return note.starts_with("clustered");
      }));
      CHECK(share_of(result.stats.reduced->edges, stream.snapshot().edge_count()) < 0.7);
      CHECK(accuracy_of(result, now, stream.kernel()) >= 0.94);
    }
    CHECK(stream.drift() > 0.9);
  };
  check(hunch::PageRank{}, [](const auto& found, const Sample& now, const auto& /*kernel*/) {
    return 1 - reference::l1(found.values, reference::pagerank(now.rows(), 0.85, false, {}));
  });
  check(hunch::Hits{}, [](const auto& found, const Sample& now, const auto& /*kernel*/) {
    const auto truth = plain_authorities(now.rows());
    CHECK(reference::l1(found.values, truth) < 0.12);
    return top_kept(found.values, truth);
  });
  const auto classes = [](const auto& found, const Sample& now, const auto& kernel) {
    return hunch::detail::class_agreement(found, run_by(now.graph(), kernel, "sync"), {});
  };
  check(web_labels(750), classes);
  check(hunch::BeliefPropagation{.coupling = 1.05}, classes);
  check(hunch::BeliefPropagation{.coupling = 1.002}, classes);
}

TEST_CASE("new vertices fill clusters, unless each is to stay alone as in the paper", "[dynamic]") {
  // Vertex 1 and the twelve that come later are all fans of 0.
  const auto clusters = [](bool newcomers) {
    hunch::Stream stream(hunch::build_graph({{1, 0}}), hunch::PageRank{},
                         hunch::KeepCompressed{.chunk = 7, .eligible = 1, .newcomers = newcomers});
    for (Vertex fan = 2; fan < 14; ++fan) {
      stream.query();
      stream.apply({{{hunch::Update::Kind::insert, fan, 0}}});
    }
    return stream.query().stats.reduced->vertices;
  };
  CHECK(clusters(true) == 3);
  CHECK(clusters(false) == 14);
}

TEST_CASE("a compressed query starts from the one before, except under sync", "[dynamic]") {
  const Graph graph = web_sample().graph();
  const auto second_over_first = [&](const auto& kernel, const auto&... options) {
    hunch::Stream stream(graph, kernel, hunch::KeepCompressed{}, hunch::Threads{1}, options...);
    const std::size_t first = stream.query().stats.rounds;
    stream.apply({{{hunch::Update::Kind::insert, 1400, 1401}}});
    return share_of(stream.query().stats.rounds, first);
  };
  CHECK(second_over_first(hunch::Hits{}) < 0.9);
  CHECK(second_over_first(web_labels(1500)) < 0.9);
  CHECK(second_over_first(hunch::Hits{}, hunch::Synchronous{}) == Approx(1).margin(0.1));
}

TEST_CASE("a small batch is repaired where it fell, under a true bound", "[dynamic]") {
  Sample sample = sample_of(hunch::grid_graph(40));
  sample.weighted = false;
  std::mt19937 random(3);
  hunch::Stream stream(sample.graph(), hunch::PageRank{}, hunch::MaxError{5e-3}, hunch::Threads{1});
  stream.query();
  std::vector<hunch::EdgeIndex> work;
  for (int batch = 0; batch < 60; ++batch) {
    const auto gone = sample.edges.begin() + static_cast<int>(random() % sample.edges.size());
    stream.apply({{{hunch::Update::Kind::remove, gone->source, gone->target}}});
    sample.edges.erase(gone);
    const auto result = stream.query();
    REQUIRE((result.stats.method == "incremental" && result.guarantee.bound <= 5e-3));
    work.push_back(result.stats.edges_visited);
    // The bound is the residual over 1 - damping, which a plain round finds again.
    const Sample::Rows rows = sample.rows();
    std::vector<double> next(sample.count, 0.15 / sample.count);
    for (Vertex source = 0; source < sample.count; ++source) {
      for (const auto& edge : rows[source])
        next[edge.first] += 0.85 * result.values[source] / static_cast<double>(rows[source].size());
    }
    REQUIRE(reference::l1(next, result.values) / 0.15 <= result.guarantee.bound);
  }
  // A pass over all the vertices pushes along more than a thousand edges here.
  CHECK(std::ranges::count_if(work, [](auto edges) { return edges > 0 && edges < 100; }) >= 2);
}
