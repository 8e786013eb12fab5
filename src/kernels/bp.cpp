#include "hunch/kernels/bp.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::bp(Job& job) {
  const Request& request = job.request();
  const auto make = [&] {
    hunch::BeliefPropagation kernel;
    kernel.damping = request.damping.value_or(kernel.damping);
    if (request.coupling.size() == 1) kernel.coupling = request.coupling.front();
    if (request.coupling.size() > 1) {
      kernel.coupling_matrix = request.coupling;
      kernel.states = static_cast<std::size_t>(std::lround(std::sqrt(request.coupling.size())));
    }
    if (auto priors = job.priors()) {
      kernel.priors = std::move(*priors);
      kernel.states = kernel.priors.size() / std::max<hunch::Vertex>(1, job.graph().vertex_count());
    }
    kernel.states = request.states.value_or(kernel.states);
    if (auto labels = job.labels()) kernel.labels = std::move(*labels);
    return kernel;
  };
  const auto table = [&job](const hunch::ClassScores& answer) {
    const std::vector<std::string> names = job.class_names(answer.classes);
    Table beliefs{
        {"vertex", "value"}, answer.values.size(), [&answer, names](std::size_t index, Row& row) {
          const auto vertex = static_cast<hunch::Vertex>(index);
          row.vertex(vertex).word(names[answer.values[vertex]]);
          for (const double belief : answer.of(vertex)) row.number(belief);
        }};
    for (const std::string& name : names) beliefs.header.push_back("p_" + name);
    return beliefs;
  };
  return dispatch(job, make, {table});
}
