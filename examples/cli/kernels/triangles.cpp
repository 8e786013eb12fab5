#include "hunch/kernels/triangles.hpp"

#include "dispatch.hpp"

void cli::triangles(Job& job) {
  const auto findings = [](const hunch::TriangleCount& count) {
    return std::vector<hunch::Measure>{{"triangles", count.triangles},
                                       {"transitivity", count.transitivity}};
  };
  dispatch(job, [&] { return hunch::Triangles{.per_vertex = !job.request().output.empty()}; },
           {number_table<hunch::TriangleCount>, findings});
}
