#include "hunch/kernels/color.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Coloring> color(
    {.name = "color",
     .summary = "Greedy colouring, largest degree first",
     .error = "nothing: the colouring is proper",
     .example = "conflicts.txt -o colors.tsv"},
    [](Job&, const Request&) { return Coloring{}; },
    [](Values<Label>& colors, const Job&, Shown& shown) {
      shown.values({colors.values, Kind::counts});
      shown.findings = {{"colors", count_different(colors.values)}};
    });

}  // namespace hunch::driver
