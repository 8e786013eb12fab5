#include "hunch/kernels/mst.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::mst(Job& job) {
  const auto table = [](const hunch::SpanningEdges& forest) {
    return edge_table(forest.edges, "weight");
  };
  const auto findings = [](const hunch::SpanningEdges& forest) {
    return std::vector<hunch::Measure>{
        {"weight", forest.weight},
        {"trees", static_cast<double>(forest.values.size() - forest.edges.size())}};
  };
  return dispatch(job, [] { return hunch::SpanningForest{}; }, {table, findings});
}
