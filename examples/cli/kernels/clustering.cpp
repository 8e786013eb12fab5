#include "hunch/kernels/clustering.hpp"

#include "dispatch.hpp"

void cli::clustering(Job& job) {
  const auto findings = [](const hunch::Coefficients& answer) {
    return std::vector<hunch::Measure>{{"mean", answer.mean}};
  };
  dispatch(job, [] { return hunch::Clustering{}; }, {number_table<hunch::Coefficients>, findings});
}
