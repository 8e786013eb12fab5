#include "hunch/kernels/katz.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<KatzCentrality> katz(
    {.name = "katz",
     .summary = "Katz centrality",
     .error = "the L1 distance to the true scores, over their sum",
     .example = "citations.txt --alpha 0.05 --top 10",
     .options = {{"--alpha", Type::number, "A",
                  "What each step of a walk counts (default: 0.85 over the spectral radius)"},
                 options::top}},
    [](Job& job, const Request& asked) {
      return KatzCentrality{asked.number("--alpha"), job.weighted()};
    },
    [](KatzScores& answer, const Job&, Shown& shown) {
      shown.values(answer.values);
      shown.findings = {{"alpha", answer.alpha}};
    });

}  // namespace hunch::driver
