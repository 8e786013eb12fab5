#include "hunch/kernels/closeness.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::closeness(Job& job) {
  return dispatch(job, [&] { return hunch::Closeness{job.request().harmonic, job.weighted()}; },
                  {number_table<hunch::ClosenessScores>});
}
