#include "hunch/kernels/sssp.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::sssp(Job& job) {
  const auto table = [](const hunch::Distances& answer) {
    if (answer.predecessors.empty()) return number_table(answer);
    return Table{{"vertex", "value", "predecessor"},
                 answer.values.size(),
                 [&answer](std::size_t vertex, Row& row) {
                   row.vertex(static_cast<hunch::Vertex>(vertex))
                       .number(answer.values[vertex])
                       .vertex(answer.predecessors[vertex]);
                 }};
  };
  const auto make = [&] {
    const Request& request = job.request();
    hunch::ShortestPaths kernel{0, request.predecessors, job.sources(), request.cutoff};
    if (kernel.sources.empty()) kernel.source = job.vertex(request.source, "--source");
    return kernel;
  };
  return dispatch(job, make, {table, [](const hunch::Distances& answer) {
                                return reach_findings(answer.values, hunch::infinity);
                              }});
}
