#include "hunch/kernels/communities.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Communities> communities(
    {.name = "communities",
     .summary = "Communities by the most frequent neighbour label",
     .error = "the share of labels that one more round would change",
     .example = "friends.csv -o communities.csv"},
    [](Job& job, const Request&) { return Communities{job.weighted()}; },
    [](Partition& answer, const Job&, Shown& shown) {
      shown.values({answer.values, Kind::vertices});
      shown.groups("communities", answer.values);
      shown.findings.push_back({"modularity", answer.modularity});
    });

}  // namespace hunch::driver
