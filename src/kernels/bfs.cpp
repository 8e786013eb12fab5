#include "hunch/kernels/bfs.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::bfs(Job& job) {
  using hunch::BreadthFirst;
  const auto table = [](const BreadthFirst::Answer& answer) {
    return Table{
        {"vertex", "value"}, answer.values.size(), [&answer](std::size_t vertex, Row& row) {
          const BreadthFirst::Value hops = answer.values[vertex];
          row.vertex(static_cast<hunch::Vertex>(vertex))
              .number(hops == BreadthFirst::unreachable ? hunch::infinity : hops);
        }};
  };
  const auto make = [&] {
    BreadthFirst kernel{.sources = job.sources()};
    if (kernel.sources.empty()) kernel.source = job.vertex(job.request().source, "--source");
    if (const auto cutoff = job.request().cutoff)
      kernel.cutoff =
          static_cast<BreadthFirst::Value>(std::min<double>(*cutoff, BreadthFirst::unreachable));
    return kernel;
  };
  return dispatch(job, make, {table, [](const BreadthFirst::Answer& answer) {
                                return reach_findings(answer.values, BreadthFirst::unreachable);
                              }});
}
