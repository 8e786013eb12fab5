#include "hunch/kernels/mst.hpp"

#include "dispatch.hpp"

void cli::mst(Job& job) {
  const auto table = [](const hunch::SpanningEdges& forest) {
    return Table{{"u", "v", "weight"}, forest.edges.size(), [&forest](std::size_t index, Row& row) {
                   row.vertex(forest.edges[index].source)
                       .vertex(forest.edges[index].target)
                       .number(forest.edges[index].weight);
                 }};
  };
  const auto findings = [](const hunch::SpanningEdges& forest) {
    return std::vector<hunch::Measure>{
        {"weight", forest.weight},
        {"trees", static_cast<double>(forest.values.size() - forest.edges.size())}};
  };
  dispatch(job, [] { return hunch::SpanningForest{}; }, {table, findings});
}
