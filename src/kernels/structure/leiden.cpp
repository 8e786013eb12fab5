#include "hunch/kernels/leiden.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Leiden> leiden(
    {.name = "leiden",
     .summary = "Connected communities of high modularity",
     .error = "passes go on until one gains no more modularity than E",
     .example = "friends.csv --resolution 2 -o communities.csv",
     .options = {{"--resolution", Type::number, "R", "A larger one gives smaller communities",
                  Leiden{}.resolution}},
     .claim = "each community is connected, and the last pass gained a modularity of"},
    [](Job& job, const Request& asked) {
      return Leiden{*asked.number("--resolution"), job.weighted()};
    },
    [](Partition& answer, const Job&, Shown& shown) {
      shown.values({answer.values, Kind::vertices});
      shown.groups("communities", answer.values);
      shown.findings.push_back({"modularity", answer.modularity});
    });

}  // namespace hunch::driver
