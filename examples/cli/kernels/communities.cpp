#include "hunch/kernels/communities.hpp"

#include "dispatch.hpp"

void cli::communities(Job& job) {
  dispatch(job, [] { return hunch::Communities{}; },
           {group_table, [](const hunch::Values<hunch::Vertex>& answer) {
              return group_findings("communities", answer.values);
            }});
}
