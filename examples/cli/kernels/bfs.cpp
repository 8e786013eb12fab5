#include "hunch/kernels/bfs.hpp"

#include "dispatch.hpp"

void cli::bfs(Job& job) {
  using hunch::BreadthFirst;
  const auto table = [](const BreadthFirst::Answer& answer) {
    return Table{
        {"vertex", "value"}, answer.values.size(), [&answer](std::size_t vertex, Row& row) {
          const BreadthFirst::Value hops = answer.values[vertex];
          row.vertex(static_cast<hunch::Vertex>(vertex))
              .number(hops == BreadthFirst::unreachable ? hunch::infinity : hops);
        }};
  };
  dispatch(job, [&] { return BreadthFirst{job.vertex(job.request().source, "--source")}; },
           {table, [](const BreadthFirst::Answer& answer) {
              return reach_findings(answer.values, BreadthFirst::unreachable);
            }});
}
