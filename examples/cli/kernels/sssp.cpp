#include "hunch/kernels/sssp.hpp"

#include "dispatch.hpp"

void cli::sssp(Job& job) {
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
  dispatch(job,
           [&] {
             return hunch::ShortestPaths{job.vertex(job.request().source, "--source"),
                                         job.request().predecessors};
           },
           {table, [](const hunch::Distances& answer) {
              return reach_findings(answer.values, hunch::infinity);
            }});
}
