#include "hunch/kernels/sssp.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<ShortestPaths> sssp(
    {.name = "sssp",
     .summary = "Shortest paths from a source",
     .error = "each distance is at most 1 + E times the true one",
     .example = "roads.gr --source 1 --error 0.05 -o distances.tsv",
     .options = {options::source,
                 options::sources,
                 options::cutoff,
                 {"--predecessors", Type::flag, "",
                  "Also write the vertex before each on its path"}}},
    [](Job& job, const Request& asked) {
      const ShortestPaths kernel{.predecessors = asked.flag("--predecessors"),
                                 .cutoff = asked.number("--cutoff")};
      if (kernel.predecessors && asked.output.empty() && !asked.returns_values)
        job.note("--predecessors had no effect: only -o writes them");
      return with_sources(kernel, job);
    },
    [](Distances& answer, const Job&, Shown& shown) {
      shown.values(answer.values);
      shown.reach(answer.values, infinity);
      shown.array("predecessors", {answer.predecessors, Kind::vertices});
      if (!answer.predecessors.empty())
        shown.column("predecessor", {answer.predecessors, Kind::vertices});
    });

}  // namespace hunch::driver
