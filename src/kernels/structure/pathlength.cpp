#include "hunch/kernels/pathlength.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<PathLength> pathlength(
    {.name = "pathlength",
     .summary = "The mean distance, the efficiency and the effective diameter",
     .error = "the mean and the efficiency are within a factor 1 +- E, with --confidence",
     .example = "friends.csv --error 0.01",
     .options = {{"--means", Type::flag, "", "Leave out the effective diameter, to save time"},
                 options::confidence},
     .claim = "the mean and the efficiency have a relative error of at most"},
    [](Job& job, const Request& asked) {
      return PathLength{job.weighted(), asked.flag("--means")};
    },
    [](DistanceSummary& answer, const Job& job, Shown& shown) {
      shown.array("values", answer.values);
      shown.table.by_vertex = false;
      const auto show = [&](const char* name, double& value) {
        shown.findings.push_back({name, value});
        shown.column(name, std::span(&value, 1));
      };
      show("mean", answer.mean);
      show("efficiency", answer.efficiency);
      if (!job.request().flag("--means")) show("effective_diameter", answer.effective_diameter);
      show("pairs", answer.pairs);
    });

}  // namespace hunch::driver
