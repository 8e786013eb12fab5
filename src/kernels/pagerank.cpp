#include "hunch/kernels/pagerank.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::pagerank(Job& job) {
  const Request& request = job.request();
  const auto make = [&] {
    hunch::PageRank kernel{.weighted = job.weighted()};
    kernel.damping = request.damping.value_or(kernel.damping);
    kernel.check_error(job.plan().error.value_or(hunch::detail::default_error));
    if (request.source) kernel.source = job.vertex(request.source, "--source");
    if (auto teleport = job.teleport()) kernel.teleport = std::move(*teleport);
    return kernel;
  };
  return dispatch(job, make, {number_table<hunch::PageRank::Answer>});
}
