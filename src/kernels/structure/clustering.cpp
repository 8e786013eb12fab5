#include "hunch/kernels/clustering.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Clustering> clustering(
    {.name = "clustering",
     .summary = "Local clustering coefficients",
     .error = "each coefficient, with --confidence",
     .example = "friends.csv -o clustering.tsv",
     .options = {options::confidence, options::top},
     .claim = "every coefficient within"},
    [](Job&, const Request&) { return Clustering{}; },
    [](Coefficients& answer, const Job&, Shown& shown) {
      shown.values(answer.values);
      shown.findings = {{"mean", answer.mean}};
    });

}  // namespace hunch::driver
