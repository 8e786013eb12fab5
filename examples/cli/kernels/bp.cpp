#include "hunch/kernels/bp.hpp"

#include "dispatch.hpp"

void cli::bp(Job& job) {
  const Request& request = job.request();
  std::vector<std::string> names;
  const auto make = [&] {
    hunch::BeliefPropagation kernel;
    kernel.damping = request.damping.value_or(kernel.damping);
    if (request.coupling.size() == 1) kernel.coupling = request.coupling.front();
    if (request.coupling.size() > 1) {
      kernel.coupling_matrix = request.coupling;
      kernel.states = static_cast<std::size_t>(std::lround(std::sqrt(request.coupling.size())));
    }
    if (!request.priors.empty()) {
      kernel.priors = load_priors(request, job.graph());
      kernel.states = kernel.priors.size() / std::max<hunch::Vertex>(1, job.graph().vertex_count());
    }
    kernel.states = request.states.value_or(kernel.states);
    LabelFile file = job.labels();
    kernel.labels = std::move(file.labels);
    names = std::move(file.names);
    return kernel;
  };
  const auto table = [&](const hunch::ClassScores& answer) {
    // The states that no label names take the least numbers that are free.
    for (std::size_t number = 0; names.size() < answer.classes; ++number) {
      if (std::ranges::count(names, std::to_string(number)) == 0)
        names.push_back(std::to_string(number));
    }
    Table beliefs{{"vertex", "value"}, answer.values.size(), [&](std::size_t index, Row& row) {
                    const auto vertex = static_cast<hunch::Vertex>(index);
                    row.vertex(vertex).word(names[answer.values[vertex]]);
                    for (const double belief : answer.of(vertex)) row.number(belief);
                  }};
    for (const std::string& name : names) beliefs.header.push_back("p_" + name);
    return beliefs;
  };
  dispatch(job, make, {table});
}
