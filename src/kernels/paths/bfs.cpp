#include "hunch/kernels/bfs.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<BreadthFirst> bfs(
    {.name = "bfs",
     .summary = "Hops from a source",
     .error = "nothing: the answer is exact",
     .example = "friends.csv --source alice",
     .options = {options::source, options::sources, options::cutoff}},
    [](Job& job, const Request& asked) {
      BreadthFirst kernel;
      if (const auto cutoff = asked.number("--cutoff"))
        kernel.cutoff =
            static_cast<BreadthFirst::Value>(std::min<double>(*cutoff, BreadthFirst::unreachable));
      return with_sources(kernel, job);
    },
    [](BreadthFirst::Answer& hops, const Job&, Shown& shown) {
      shown.values({hops.values, Kind::hops});
      shown.reach(hops.values);
    });

}  // namespace hunch::driver
