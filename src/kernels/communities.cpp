#include "hunch/kernels/communities.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::communities(Job& job) {
  const auto findings = [](const hunch::Partition& answer) {
    std::vector<hunch::Measure> found = group_findings("communities", answer.values);
    found.push_back({"modularity", answer.modularity});
    return found;
  };
  return dispatch(job, [&] { return hunch::Communities{job.weighted()}; }, {group_table, findings});
}
