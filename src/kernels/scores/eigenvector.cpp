#include "hunch/kernels/eigenvector.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<EigenvectorCentrality> eigenvector(
    {.name = "eigenvector",
     .summary = "Eigenvector centrality",
     .error = "the Euclidean change that one more round would make",
     .example = "friends.csv --top 10",
     .options = {options::top}},
    [](Job& job, const Request&) { return EigenvectorCentrality{job.weighted()}; },
    [](LeadingEigenvector& answer, const Job&, Shown& shown) {
      shown.values(answer.values);
      shown.findings = {{"eigenvalue", answer.eigenvalue}, {"unique", answer.unique ? 1.0 : 0.0}};
    });

}  // namespace hunch::driver
