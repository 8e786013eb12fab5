#include "hunch/kernels/wcc.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Components> wcc(
    {.name = "wcc",
     .summary = "Weakly connected components",
     .error = "nothing: the answer is exact",
     .example = "web.txt.gz -o components.tsv"},
    [](Job&, const Request&) { return Components{}; },
    [](Values<Vertex>& labels, const Job&, Shown& shown) {
      shown.values({labels.values, Kind::vertices});
      shown.groups("components", labels.values);
    });

}  // namespace hunch::driver
