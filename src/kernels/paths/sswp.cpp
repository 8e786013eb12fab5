#include "hunch/kernels/sswp.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<WidestPaths> sswp(
    {.name = "sswp",
     .summary = "Widest paths from a source",
     .error = "each width is at least the true one over 1 + E",
     .example = "network.wel --source 0",
     .options = {options::source}},
    [](Job& job, const Request&) { return WidestPaths{job.vertex("--source")}; },
    [](Values<double>& widths, const Job&, Shown& shown) {
      shown.values(widths.values);
      shown.reach(widths.values, 0);
    });

}  // namespace hunch::driver
