#include "hunch/kernels/triangles.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::triangles(Job& job) {
  const auto findings = [](const hunch::TriangleCount& count) {
    return std::vector<hunch::Measure>{{"triangles", count.triangles},
                                       {"transitivity", count.transitivity}};
  };
  return dispatch(job, [&] { return hunch::Triangles{.per_vertex = job.request().wants_values()}; },
                  {number_table<hunch::TriangleCount>, findings});
}
