#include "hunch/kernels/closeness.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Closeness> closeness(
    {.name = "closeness",
     .summary = "Closeness or harmonic centrality, exact or sampled",
     .error = "each score is within a factor 1 +- E, with --confidence",
     .example = "friends.csv --error 0.05 --top 10",
     .options = {{"--harmonic", Type::flag, "", "Sum the inverses of the distances"},
                 options::confidence,
                 options::top},
     .claim = "every score has a relative error of at most"},
    [](Job& job, const Request& asked) {
      return Closeness{asked.flag("--harmonic"), job.weighted()};
    },
    [](ClosenessScores& answer, const Job&, Shown& shown) {
      shown.values(answer.values);
      shown.array("lower", answer.lower);
      shown.array("upper", answer.upper);
    });

}  // namespace hunch::driver
