#include "hunch/kernels/hits.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::hits(Job& job) {
  const auto table = [](const hunch::HubsAndAuthorities& answer) {
    return Table{{"vertex", "authority", "hub"},
                 answer.values.size(),
                 [&answer](std::size_t vertex, Row& row) {
                   row.vertex(static_cast<hunch::Vertex>(vertex))
                       .number(answer.values[vertex])
                       .number(answer.hubs[vertex]);
                 }};
  };
  return dispatch(job, [&] { return hunch::Hits{job.weighted()}; }, {table});
}
