#include "hunch/kernels/cores.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<CoreNumbers> cores(
    {.name = "cores",
     .summary = "Each vertex's core number, and the degeneracy",
     .error = "it is exact",
     .example = "friends.csv -o cores.tsv",
     .options = {options::top}},
    [](Job&, const Request&) { return CoreNumbers{}; },
    [](CoreDecomposition& answer, const Job&, Shown& shown) {
      shown.values({answer.values, Kind::counts});
      shown.findings = {{"degeneracy", static_cast<double>(answer.degeneracy)}};
    });

}  // namespace hunch::driver
