#include "hunch/kernels/clustering.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::clustering(Job& job) {
  const auto findings = [](const hunch::Coefficients& answer) {
    return std::vector<hunch::Measure>{{"mean", answer.mean}};
  };
  return dispatch(job, [] { return hunch::Clustering{}; },
                  {number_table<hunch::Coefficients>, findings});
}
