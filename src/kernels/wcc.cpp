#include "hunch/kernels/wcc.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::wcc(Job& job) {
  return dispatch(job, [] { return hunch::Components{}; },
                  {group_table, [](const hunch::Values<hunch::Vertex>& answer) {
                     return group_findings("components", answer.values);
                   }});
}
