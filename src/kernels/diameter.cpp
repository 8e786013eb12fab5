#include "hunch/kernels/diameter.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::diameter(Job& job) {
  const auto table = [](const hunch::DiameterRange& range) {
    return Table{{"u", "v", "distance"},
                 range.from == hunch::no_vertex ? 0U : 1U,
                 [&range](std::size_t /*index*/, Row& row) {
                   row.vertex(range.from).vertex(range.to).number(range.lower);
                 }};
  };
  const auto findings = [](const hunch::DiameterRange& range) {
    return std::vector<hunch::Measure>{{"lower", range.lower}, {"upper", range.upper}};
  };
  return dispatch(job, [&] { return hunch::Diameter{job.weighted()}; }, {table, findings});
}
