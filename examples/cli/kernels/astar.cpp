#include "hunch/kernels/astar.hpp"

#include "dispatch.hpp"

void cli::astar(Job& job) {
  const Request& request = job.request();
  const auto make = [&] {
    return hunch::AStar{job.vertex(request.source, "--source"),
                        job.vertex(request.target, "--target")};
  };
  const auto findings = [](const hunch::Route& route) {
    return std::vector<hunch::Measure>{{"distance", route.distance},
                                       {"path_vertices", static_cast<double>(route.path.size())}};
  };
  dispatch(job, make, {number_table<hunch::Route>, findings});
}
