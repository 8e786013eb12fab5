#include "hunch/kernels/labelprop.hpp"

#include "dispatch.hpp"

void cli::labelprop(Job& job) {
  const Request& request = job.request();
  std::vector<std::string> names;
  const auto make = [&] {
    if (request.labels.empty() && job.graph().vertex_count() > 0)
      throw hunch::UsageError("labelprop needs --labels FILE, of 'vertex label' lines");
    LabelFile file = job.labels();
    names = std::move(file.names);
    hunch::LabelPropagation kernel{.labels = std::move(file.labels), .weighted = job.weighted()};
    kernel.damping = request.damping.value_or(kernel.damping);
    return kernel;
  };
  const auto table = [&](const hunch::ClassScores& answer) {
    return Table{{"vertex", "value"}, answer.values.size(), [&](std::size_t vertex, Row& row) {
                   row.vertex(static_cast<hunch::Vertex>(vertex))
                       .word(answer.values[vertex] == hunch::no_label
                                 ? "none"
                                 : names[answer.values[vertex]]);
                 }};
  };
  const auto findings = [](const hunch::ClassScores& answer) {
    return std::vector<hunch::Measure>{
        {"classes", static_cast<double>(answer.classes)},
        {"unreached", static_cast<double>(std::ranges::count(answer.values, hunch::no_label))},
        {"certain", static_cast<double>(answer.certain)}};
  };
  dispatch(job, make, {table, findings});
}
