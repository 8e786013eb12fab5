#include "hunch/kernels/bp.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<BeliefPropagation> bp(
    {.name = "bp",
     .summary = "Loopy belief propagation",
     .error = "the most that one more round would change a belief",
     .example = "links.txt --labels known.txt -o beliefs.tsv",
     .options = {options::labels,
                 {"--priors", Type::priors, "FILE", "'vertex p1 ... pk' lines"},
                 {"--states", Type::count, "K", "The number of states (default 2)"},
                 {"--coupling", Type::numbers, "C,...",
                  "How many times likelier neighbours agree, or K*K entries",
                  BeliefPropagation{}.coupling},
                 {"--damping", Type::number, "D",
                  "The share of the old message that a new one keeps", BeliefPropagation{}.damping},
                 options::top}},
    [](Job& job, const Request& asked) {
      BeliefPropagation kernel;
      kernel.damping = *asked.number("--damping");
      const Scalars& coupling = asked.own.at("--coupling");
      if (coupling.size() == 1) kernel.coupling = std::get<double>(coupling[0]);
      if (coupling.size() > 1) {
        for (const Scalar& entry : coupling)
          kernel.coupling_matrix.push_back(std::get<double>(entry));
        kernel.states = static_cast<std::size_t>(std::lround(std::sqrt(coupling.size())));
      }
      kernel.priors = job.priors("--priors");
      if (!kernel.priors.empty()) kernel.states = kernel.priors.size() / job.vertex_count();
      kernel.states = asked.count("--states").value_or(kernel.states);
      kernel.labels = job.labels("--labels");
      return kernel;
    },
    [](ClassScores& answer, const Job& job, Shown& shown) {
      const std::vector<std::string> names = job.class_names(answer.classes);
      shown.values({answer.values, names});
      shown.array("scores", answer.scores);
      for (std::size_t state = 0; state < answer.classes; ++state) {
        Items beliefs = std::span(answer.scores).subspan(answer.scores.empty() ? 0 : state);
        beliefs.size = answer.values.size();
        beliefs.stride *= answer.classes;
        shown.column("p_" + names[state], beliefs);
      }
    });

}  // namespace hunch::driver
