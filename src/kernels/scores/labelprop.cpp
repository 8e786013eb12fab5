#include "hunch/kernels/labelprop.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<LabelPropagation> labelprop(
    {.name = "labelprop",
     .summary = "Spread known labels as class scores",
     .error = "the most that one more round would change a vertex's scores",
     .example = "links.txt --labels known.txt -o classes.tsv",
     .options = {options::labels,
                 {"--damping", Type::number, "D", "Below 1, far labels fade and it settles sooner",
                  LabelPropagation{}.damping}}},
    [](Job& job, const Request& asked) {
      if (!asked.has("--labels") && job.vertex_count() > 0)
        throw UsageError("labelprop needs --labels FILE, of 'vertex label' lines");
      return LabelPropagation{.labels = job.labels("--labels"),
                              .damping = *asked.number("--damping"),
                              .weighted = job.weighted()};
    },
    [](ClassScores& answer, const Job& job, Shown& shown) {
      shown.values({answer.values, job.class_names(answer.classes)});
      shown.array("scores", answer.scores);
      shown.findings = {{"classes", static_cast<double>(answer.classes)},
                        {"unreached", count_equal(answer.values, no_label), Finding::Joined::sum},
                        {"certain", static_cast<double>(answer.certain)}};
    });

}  // namespace hunch::driver
