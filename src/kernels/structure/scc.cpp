#include "hunch/kernels/scc.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<StrongComponents> scc(
    {.name = "scc",
     .summary = "Strongly connected components",
     .error = "nothing: the answer is exact",
     .example = "web.txt.gz -o components.tsv"},
    [](Job&, const Request&) { return StrongComponents{}; },
    [](Values<Vertex>& labels, const Job&, Shown& shown) {
      shown.values({labels.values, Kind::vertices});
      shown.groups("components", labels.values);
    });

}  // namespace hunch::driver
