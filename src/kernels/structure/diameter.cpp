#include "hunch/kernels/diameter.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Diameter> diameter(
    {.name = "diameter",
     .summary = "The longest finite distance, with direction ignored",
     .error = "the upper bound is at most 1 + E times the lower",
     .example = "roads.gr --weighted --error 0.05"},
    [](Job& job, const Request&) { return Diameter{job.weighted()}; },
    [](DiameterRange& range, const Job&, Shown& shown) {
      const auto end = [](Vertex& vertex, std::size_t count) {
        return Items({&vertex, count}, Kind::vertices);
      };
      shown.arrays = {
          {"values", range.values}, {"from", end(range.from, 1)}, {"to", end(range.to, 1)}};
      const std::size_t rows = range.from == no_vertex ? 0 : 1;
      shown.table = {{{"u", end(range.from, rows)},
                      {"v", end(range.to, rows)},
                      {"distance", std::span(&range.lower, rows)}},
                     false};
      shown.findings = {{"lower", range.lower}, {"upper", range.upper}};
    });

}  // namespace hunch::driver
