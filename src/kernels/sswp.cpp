#include "hunch/kernels/sswp.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::sswp(Job& job) {
  const auto findings = [](const hunch::WidestPaths::Answer& answer) {
    return std::vector{reach_findings(answer.values, 0.0).front()};
  };
  return dispatch(job,
                  [&] { return hunch::WidestPaths{job.vertex(job.request().source, "--source")}; },
                  {number_table<hunch::WidestPaths::Answer>, findings});
}
