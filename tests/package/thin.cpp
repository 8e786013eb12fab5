// The thin header runs each kernel as the full headers do, with the same defaults.
#include <cstdio>

#include "hunch/compiled.hpp"

namespace thin {

const hunch::Graph graph = hunch::kron_graph(7);
const hunch::Threads one{1};
const std::vector<hunch::Label> labels = [] {
  std::vector<hunch::Label> given(graph.vertex_count(), hunch::no_label);
  for (hunch::Label at = 0; at < 30; ++at) given[at] = at % 3;
  return given;
}();

// Each case is run twice: here, and below, where the full headers give the names their meaning.
// clang-format off
#define EVERY_CASE(RUN) \
  RUN(PageRank{}) \
  RUN(PageRank{.weighted = true, .source = 3}) \
  RUN(PersonalRanks{.sources = {1, 2, 3}}) \
  RUN(Hits{}) \
  RUN(BeliefPropagation{.labels = labels}) \
  RUN(BeliefPropagation{.states = 3, .coupling = 1.1}) \
  RUN(LabelPropagation{.labels = labels}) \
  RUN(Communities{}) \
  RUN(BreadthFirst{.cutoff = 1}) \
  RUN(ShortestPaths{}) \
  RUN(ShortestPaths{.sources = {2, 9}, .cutoff = 40}) \
  RUN(WidestPaths{}) \
  RUN(AStar{.target = 9}) \
  RUN(Components{}) \
  RUN(StrongComponents{}) \
  RUN(Coloring{}) \
  RUN(SpanningForest{}) \
  RUN(Betweenness{}) \
  RUN(Betweenness{.normalize = true}) \
  RUN(Betweenness{.weighted = true}) \
  RUN(Closeness{}) \
  RUN(Closeness{.harmonic = true}) \
  RUN(Triangles{}) \
  RUN(Triangles{.per_vertex = true}) \
  RUN(Clustering{}) \
  RUN(Clustering{.mean_only = true}) \
  RUN(Diameter{}) \
  RUN(Leiden{}) \
  RUN(Leiden{.resolution = 3}) \
  RUN(CoreNumbers{}) \
  RUN(PathLength{.weighted = true}) \
  RUN(Eccentricity{}) \
  RUN(KatzCentrality{}) \
  RUN(KatzCentrality{.alpha = 0.01}) \
  RUN(EigenvectorCentrality{})
// clang-format on
#define KEEP(...) kept(hunch::run(graph, hunch::__VA_ARGS__, one)),

std::vector<double> kept(const auto& result) {
  std::vector<double> all(result.values.begin(), result.values.end());
  all.push_back(static_cast<double>(result.stats.edges_visited));
  return all;
}

const std::vector<std::vector<double>> by_thin_header{EVERY_CASE(KEEP)};

bool refuses_an_unsuited_option() {
  try {
    hunch::run(graph, hunch::Components{}, hunch::TopK{3});
  } catch (const hunch::UsageError&) {
    return true;
  }
  return false;
}

}  // namespace thin

#include "hunch/hunch.hpp"

namespace thin {
static_assert(hunch::Kernel<hunch::PageRank>);
const std::vector<std::vector<double>> by_full_headers{EVERY_CASE(KEEP)};
}  // namespace thin

int main() {
  if (thin::by_thin_header != thin::by_full_headers || !thin::refuses_an_unsuited_option())
    return 1;
  std::puts("the thin header agrees");
}
