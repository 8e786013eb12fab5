#include "hunch/kernels/wcc.hpp"

#include "dispatch.hpp"

void cli::wcc(Job& job) {
  dispatch(job, [] { return hunch::Components{}; },
           {group_table, [](const hunch::Values<hunch::Vertex>& answer) {
              return group_findings("components", answer.values);
            }});
}
