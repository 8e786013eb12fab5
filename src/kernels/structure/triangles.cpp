#include "hunch/kernels/triangles.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Triangles> triangles(
    {.name = "triangles",
     .summary = "The number of triangles, and the transitivity",
     .error = "the count is within a factor 1 +- E, with --confidence",
     .example = "friends.csv --error 0.01",
     .options = {options::confidence},
     .claim = "the count has a relative error of at most"},
    [](Job&, const Request& asked) {
      // Counting at each vertex would take away all that an error gains.
      return Triangles{.per_vertex =
                           !asked.output.empty() || (asked.returns_values && !asked.error)};
    },
    [](TriangleCount& count, const Job&, Shown& shown) {
      shown.values(count.values);
      shown.findings = {{"triangles", count.triangles}, {"transitivity", count.transitivity}};
    });

}  // namespace hunch::driver
