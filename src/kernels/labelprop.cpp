#include "hunch/kernels/labelprop.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::labelprop(Job& job) {
  const Request& request = job.request();
  const auto make = [&] {
    auto labels = job.labels();
    if (!labels && job.graph().vertex_count() > 0)
      throw hunch::UsageError("labelprop needs --labels FILE, of 'vertex label' lines");
    hunch::LabelPropagation kernel{
        .labels = std::move(labels).value_or(std::vector<hunch::Label>()),
        .weighted = job.weighted()};
    kernel.damping = request.damping.value_or(kernel.damping);
    return kernel;
  };
  const auto table = [&job](const hunch::ClassScores& answer) {
    const std::vector<std::string> names = job.class_names(answer.classes);
    return Table{
        {"vertex", "value"}, answer.values.size(), [&answer, names](std::size_t vertex, Row& row) {
          row.vertex(static_cast<hunch::Vertex>(vertex))
              .word(answer.values[vertex] == hunch::no_label ? "none"
                                                             : names[answer.values[vertex]]);
        }};
  };
  const auto findings = [](const hunch::ClassScores& answer) {
    return std::vector<hunch::Measure>{
        {"classes", static_cast<double>(answer.classes)},
        {"unreached", static_cast<double>(std::ranges::count(answer.values, hunch::no_label))},
        {"certain", static_cast<double>(answer.certain)}};
  };
  return dispatch(job, make, {table, findings});
}
