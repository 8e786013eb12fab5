// The merging with no sort, and what the reducers that use it say and keep.
#include "hunch/reduce/parts/merging.hpp"

#include <set>

#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/mst.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/wcc.hpp"
#include "hunch/tune/methods.hpp"
#include "support/methods.hpp"
#include "support/web_sample.hpp"

namespace {

using ArcWeights = std::map<std::pair<Vertex, Vertex>, std::multiset<double>>;

ArcWeights arc_weights(const hunch::Adjacency& edges, bool turned) {
  ArcWeights arcs;
  for (Vertex row = 0; row < edges.vertex_count(); ++row) {
    edges.for_each_edge(row, [&](Vertex other, double weight) {
      arcs[turned ? std::pair(other, row) : std::pair(row, other)].insert(weight);
    });
  }
  return arcs;
}

// Of each four vertices, the first two merge, the third stays and the last goes.
Vertex leader_of_four(Vertex vertex) {
  return vertex % 4 == 3 ? hunch::no_vertex : vertex & (vertex % 4 == 1 ? ~1U : ~0U);
}

ArcWeights merged_by_fours(const Sample::Rows& rows) {
  const auto home = [](Vertex vertex) { return (vertex / 4 * 2) + (vertex % 4 / 2); };
  ArcWeights arcs;
  for (Vertex source = 0; source < rows.size(); ++source) {
    for (const auto& [target, weight] : rows[source]) {
      if (source % 4 != 3 && target % 4 != 3 && (source + target) % 5 != 0)
        arcs[{home(source), home(target)}].insert(weight);
    }
  }
  return arcs;
}

std::string notes_of(const hunch::Stats& stats) {
  return std::accumulate(stats.notes.begin(), stats.notes.end(), std::string());
}

Sample weighted_web() {
  Sample web = web_sample();
  web.weighted = true;
  for (Edge& edge : web.edges) edge.weight = 1 + (((edge.source * 31) + (edge.target * 17)) % 100);
  return web;
}

}  // namespace

TEST_CASE("merging keeps repeats only with weights, and sorts unless told not to", "[reduce]") {
  namespace detail = hunch::detail;
  for (unsigned seed = 0; seed < seeds(24); ++seed) {
    CAPTURE(seed);
    const Sample sample = random_sample(seed, seed % 8 == 1 ? 4000 : 60);
    const Graph graph = sample.graph();
    std::vector<Vertex> leader(sample.count);
    for (Vertex vertex = 0; vertex < sample.count; ++vertex)
      leader[vertex] = leader_of_four(vertex);
    const detail::Grouping groups(leader, detail::Team(2));
    const auto check = [&](detail::Blend blend, detail::RowOrder order, const ArcWeights& truth) {
      const hunch::Needs needs{{.family = hunch::Family::monotone}, blend != detail::Blend::none};
      const auto side = static_cast<detail::EdgeSide>(seed % 3);
      const Graph small = detail::merged_graph(
          graph, groups, {blend}, {needs, 2, 1, order, {}, side},
          [](const Edge& edge) { return (edge.source + edge.target) % 5 != 0; });
      if (graph.directed() && order == detail::RowOrder::any) {
        REQUIRE(detail::parts_of(small).inward == (side == detail::EdgeSide::in));
        REQUIRE(detail::parts_of(small).in.has_value() == (side != detail::EdgeSide::out));
      }
      for (Vertex vertex = 0; vertex < small.vertex_count(); ++vertex)
        REQUIRE(detail::out_degrees(small).degree(vertex) == small.out().degree(vertex));
      REQUIRE((arc_weights(small.out(), false) == truth && arc_weights(small.in(), true) == truth));
      REQUIRE((order == detail::RowOrder::any || detail::survey_of(small).sorted));
    };
    ArcWeights truth = merged_by_fours(sample.rows());
    check(detail::Blend::lightest, detail::RowOrder::any, truth);
    for (auto& [arc, weights] : truth) weights = {*weights.begin()};
    check(detail::Blend::lightest, detail::RowOrder::sorted, truth);
    for (auto& [arc, weights] : truth) weights = {1};
    check(detail::Blend::none, detail::RowOrder::any, truth);
    check(detail::Blend::none, detail::RowOrder::sorted, truth);
  }
}

TEST_CASE("for components, T6 leaves each vertex an edge", "[reduce]") {
  Sample web = web_sample();
  web.directed = false;
  const Sample::Rows rows = web.rows();
  const auto made = hunch::reduce(web.graph(), hunch::Components{}, hunch::InputReduction{0, "6"});
  CHECK(made.graph.edge_count() < web.edges.size() / 2);
  for (Vertex vertex = 0; vertex < web.count; ++vertex)
    REQUIRE((made.graph.out().degree(vertex) > 0 || rows[vertex].empty()));
}

TEST_CASE("a forest lifted from Jaccard's clusters spans, by real edges", "[reduce]") {
  const Sample web = weighted_web();
  const Sample::Rows rows = web.rows(hunch::Merge::lightest, true);
  const auto found = run_by(web.graph(), hunch::SpanningForest{}, "jaccard");
  CHECK(found.stats.reduced->vertices < web.count * 3 / 4);
  CHECK(found.values == reference::components(rows));
  for (const Edge& edge : found.edges) REQUIRE(edge.weight >= rows[edge.source].at(edge.target));
  CHECK(found.weight < 1.5 * reference::forest_weight(web));
}

TEST_CASE("level-weights says when its distances are of no use", "[reduce]") {
  const auto notes = [](const Sample& sample, const char* method, const auto&... options) {
    return notes_of(run_by(sample.graph(), hunch::ShortestPaths{}, method, options...).stats);
  };
  CHECK_THAT(notes(weighted_web(), "level-weights"), has_text("of no use"));
  CHECK_THAT(notes(weighted_web(), "level-weights:start=1"), !has_text("of no use"));
  CHECK_THAT(notes(weighted_web(), "level-weights", hunch::MaxError{0.1}), !has_text("of no use"));
  CHECK_THAT(notes(web_sample(), "level-weights"), !has_text("of no use"));
}

TEST_CASE("bp says how far lifted beliefs are from a fixed point, or that it may be another",
          "[reduce]") {
  const Graph graph = web_sample().graph();
  const auto notes = [&](double coupling, const char* method, const auto&... options) {
    return notes_of(
        run_by(graph, hunch::BeliefPropagation{.coupling = coupling}, method, options...).stats);
  };
  CHECK_THAT(notes(1.5, "vcombiner"), has_text("another fixed point"));
  CHECK_THAT(notes(1.5, "sparsify"), has_text("another fixed point"));
  CHECK_THAT(notes(1.5, "vcombiner", hunch::MaxError{1e-3}), !has_text("lifted"));
  // So weak a coupling has one fixed point, which recovery reaches.
  CHECK(notes(1.001, "vcombiner").empty());
  CHECK_THAT(notes(1.001, "vcombiner:recovery-rounds=0"),
             has_text("have a residual of") && !has_text("another"));
}
