#include "hunch/kernels/eccentricity.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Eccentricity> eccentricity(
    {.name = "eccentricity",
     .summary = "Each vertex's longest finite distance, with direction ignored",
     .error = "each value is at most the true one, and at least that over 1 + E",
     .example = "roads.gr --weighted --error 0.1 -o eccentricity.tsv"},
    [](Job& job, const Request&) { return Eccentricity{job.weighted()}; },
    [](EccentricityBounds& answer, const Job&, Shown& shown) {
      shown.values(answer.values);
      shown.array("upper", answer.upper);
      shown.findings = {{"radius", answer.radius}, {"diameter", answer.diameter}};
    });

}  // namespace hunch::driver
