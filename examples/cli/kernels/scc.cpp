#include "hunch/kernels/scc.hpp"

#include "dispatch.hpp"

void cli::scc(Job& job) {
  dispatch(job, [] { return hunch::StrongComponents{}; },
           {group_table, [](const hunch::Values<hunch::Vertex>& answer) {
              return group_findings("components", answer.values);
            }});
}
