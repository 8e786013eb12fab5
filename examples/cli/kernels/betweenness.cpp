#include "hunch/kernels/betweenness.hpp"

#include "dispatch.hpp"

void cli::betweenness(Job& job) {
  const Request& request = job.request();
  const auto make = [&] {
    hunch::Betweenness kernel{
        .samples = request.samples, .normalize = request.normalize, .weighted = job.weighted()};
    for (const std::string& name : request.sources)
      kernel.sources.push_back(job.vertex(name, "--sources"));
    return kernel;
  };
  dispatch(job, make, {number_table<hunch::Centrality>});
}
