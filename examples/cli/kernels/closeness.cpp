#include "hunch/kernels/closeness.hpp"

#include "dispatch.hpp"

void cli::closeness(Job& job) {
  dispatch(job, [&] { return hunch::Closeness{job.request().harmonic, job.weighted()}; },
           {number_table<hunch::ClosenessScores>});
}
