#include "job.hpp"

#include <algorithm>
#include <utility>

#include "goals.hpp"

namespace cli {

void Job::plan_for(hunch::Traits traits) {
  const Request& asked = request_;
  plan_ = goals_of(asked, traits);
  std::string method = asked.method;
  if (asked.command == Command::stream) compression_ = take_compression(method, traits);
  catalogue().apply(plan_, method, traits, false);
  if (!asked.queue.empty()) catalogue().apply(plan_, asked.queue, traits, true);
  hunch::detail::check_plan(plan_, traits);
}

hunch::Vertex Job::vertex(const std::optional<std::string>& name, const char* option) {
  if (!name && (request_.command == Command::reduce || graph().vertex_count() == 0)) return 0;
  if (!name)
    throw hunch::UsageError(request_.kernel + " needs " + option +
                            " V, a vertex by its name in the file");
  if (const auto found = find(*name)) return *found;
  const std::string example =
      graph().vertex_count() == 0 ? "" : ", such as " + hunch::detail::in_quotes(graph().name(0));
  throw hunch::InputError(request_.graph, 0,
                          std::string(option) + " is " + hunch::detail::in_quotes(*name) +
                              ", expected the name of a vertex" + example);
}

std::vector<hunch::Vertex> Job::sources() {
  if (request_.source && !request_.sources.empty())
    throw hunch::UsageError("give --source or --sources, not both");
  std::vector<hunch::Vertex> found;
  found.reserve(request_.sources.size());
  for (const std::string& name : request_.sources) found.push_back(vertex(name, "--sources"));
  return found;
}

std::optional<std::vector<hunch::Label>> Job::labels() {
  if (!request_.labels.empty()) held_.labels = load_labels(request_, graph());
  if (!held_.labels) return std::nullopt;
  notes_ = held_.labels->notes;
  class_names_ = held_.labels->names;
  return std::move(held_.labels->labels);
}

std::optional<std::vector<double>> Job::teleport() {
  if (request_.teleport.empty()) return std::move(held_.teleport);
  return load_teleport(request_, graph());
}

std::optional<std::vector<double>> Job::priors() {
  if (request_.priors.empty()) return std::move(held_.priors);
  return load_priors(request_, graph());
}

std::vector<std::string> Job::class_names(std::size_t classes) const {
  std::vector<std::string> names = class_names_;
  for (std::size_t number = 0; names.size() < classes; ++number) {
    if (std::ranges::count(names, std::to_string(number)) == 0)
      names.push_back(std::to_string(number));
  }
  return names;
}

void Job::note_idle_options(bool reads_weights) {
  for (std::string& note : idle_options(request_, reads_weights)) notes_.push_back(std::move(note));
}

Report Job::report_of(const hunch::Stats& stats, const hunch::Guarantee& guarantee,
                      bool converged) {
  GraphFacts facts = facts_of(graph());
  facts.notes.insert(facts.notes.end(), notes_.begin(), notes_.end());
  return {.graph = std::move(facts),
          .stats = stats,
          .guarantee = guarantee,
          .converged = converged,
          .load_seconds = load_seconds_};
}

Json Job::comparison_json(const hunch::Comparison& row, const hunch::Comparison& accurate) {
  Report report = report_of(row.stats, row.guarantee, row.converged);
  report.check = {row.accuracy, accurate.stats.seconds.run()};
  return to_json(request_.kernel, report).add("flags", row.flags).add("pareto", row.pareto);
}

}  // namespace cli
