#include "hunch/kernels/color.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::color(Job& job) {
  const auto findings = [](const hunch::Coloring::Answer& answer) {
    return std::vector<hunch::Measure>{
        {"colors", static_cast<double>(hunch::detail::count_distinct(answer.values))}};
  };
  return dispatch(job, [] { return hunch::Coloring{}; },
                  {number_table<hunch::Coloring::Answer>, findings});
}
