#include "hunch/kernels/astar.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::astar(Job& job) {
  const Request& request = job.request();
  const auto make = [&] {
    return hunch::AStar{job.vertex(request.source, "--source"),
                        job.vertex(request.target, "--target")};
  };
  const auto findings = [](const hunch::Route& route) {
    return std::vector<hunch::Measure>{{"distance", route.distance},
                                       {"path_vertices", static_cast<double>(route.path.size())}};
  };
  const auto table = [](const hunch::Route& route) {
    std::vector<hunch::Vertex> steps(route.values.size(), hunch::no_vertex);
    for (hunch::Vertex step = 0; step < route.path.size(); ++step) steps[route.path[step]] = step;
    return Table{
        {"vertex", "value", "step"}, steps.size(), [&route, steps](std::size_t vertex, Row& row) {
          row.vertex(static_cast<hunch::Vertex>(vertex)).number(route.values[vertex]);
          if (steps[vertex] == hunch::no_vertex) {
            row.vertex(hunch::no_vertex);
          } else {
            row.number(steps[vertex]);
          }
        }};
  };
  return dispatch(job, make,
                  {table, findings, [](const hunch::Route& route) { return route.path; }});
}
