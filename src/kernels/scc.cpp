#include "hunch/kernels/scc.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::scc(Job& job) {
  return dispatch(job, [] { return hunch::StrongComponents{}; },
                  {group_table, [](const hunch::Values<hunch::Vertex>& answer) {
                     return group_findings("components", answer.values);
                   }});
}
