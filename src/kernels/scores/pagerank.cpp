#include "hunch/kernels/pagerank.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<PageRank> pagerank(
    {.name = "pagerank",
     .summary = "PageRank: plain, weighted or personalised",
     .error = "the L1 distance to the true ranks",
     .example = "web.txt.gz --error 1e-4 --top 10",
     .options = {options::source,
                 {"--teleport", Type::weights, "FILE",
                  "'vertex weight' lines to personalise the ranks by"},
                 options::damping,
                 options::top,
                 options::precision}},
    [](Job& job, const Request& asked) {
      PageRank kernel{.damping = *asked.number("--damping"), .weighted = job.weighted()};
      kernel.check_error(asked.error.value_or(detail::default_error));
      if (asked.has("--source")) kernel.source = job.vertex("--source");
      kernel.teleport = job.weights("--teleport");
      return kernel;
    },
    [](Values<double>& ranks, const Job&, Shown& shown) { shown.values(ranks.values); });

}  // namespace hunch::driver
