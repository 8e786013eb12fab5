#include "runner.hpp"

#include <utility>

#include "descriptor.hpp"
#include "files.hpp"
#include "hunch/tune/methods.hpp"

namespace hunch::driver {

void Runner::choose_method(Traits traits) {
  std::string method = request_.method;
  if (request_.command == Command::stream && KeepCompressed::suits(traits)) {
    // A leading keepcompressed is the stream's to keep.
    const std::string first = detail::Catalogue::parts_of(method).front();
    detail::Parameters given(first);
    if (given.method() == KeepCompressed::name) {
      method = first == method ? "auto" : method.substr(first.size() + 1);
      compression_ = detail::parsed<KeepCompressed>(given);
    }
  }
  const detail::Catalogue catalogue = detail::all_methods();
  catalogue.apply(plan_, method, traits, false);
  if (!request_.queue.empty()) catalogue.apply(plan_, request_.queue, traits, true);
  detail::check_plan(plan_, traits);
}

Labels Runner::load_labels(const std::string& path) {
  return read_labels(path, graph(), side_options(request_));
}

std::vector<double> Runner::load_numbers(const std::string& path, bool priors) {
  return (priors ? read_priors : read_weights)(path, graph(), side_options(request_));
}

std::vector<Vertex> Runner::load_vertex_rows(const std::string& path, std::size_t width) {
  return detail::read_vertex_rows(path, graph(), side_options(request_), width == 2, notes_);
}

bool Runner::pins_vertices() const {
  // With no vertex named, the kernel's source is only a default.
  bool pins = request_.method.find("level-weights") != std::string::npos;
  for (const Option& option : find_kernel(request_.kernel).options)
    pins = pins || (option.type >= Type::vertex && request_.has(option.name));
  return pins;
}

void Runner::prepare() {
  kernel_ = make_kernel();
  const Graph& loaded = graph();
  try {
    kernel_->check(loaded);
  } catch (const InputError& error) {
    // The kernel's complaints about the graph name its file.
    throw InputError(request_.graph, 0, error.what());
  }
}

Outcome Runner::run(const std::function<void()>& before_each) {
  return outcome_of(detail::median_run(request_.repeat, [&] {
    before_each();
    return kernel_->run(graph(), plan_);
  }));
}

std::vector<Comparison> Runner::compare(std::vector<detail::Trial>& tried) {
  return detail::compare_any(detail::all_methods(), graph(), *kernel_, plan_, request_.repeat,
                             tried);
}

Record Runner::record_of_row(const Comparison& row, const Comparison& accurate) {
  Report report = report_of(row.stats, row.guarantee, row.converged);
  report.check = {row.accuracy, accurate.stats.seconds.run()};
  return record_of(request_.kernel, report).add("flags", row.flags).add("pareto", row.pareto);
}

void Runner::follow() {
  stream_.emplace(graph(), kernel_, detail::StreamSettings{plan_, compression_});
}

Report Runner::report_of(const Stats& stats, const Guarantee& guarantee, bool converged) {
  Report report{facts_of(graph()), stats, guarantee, converged, load_seconds_};
  report.graph.notes.insert(report.graph.notes.end(), notes_.begin(), notes_.end());
  if (!stream_) return report;
  const Snapshot now = stream_->snapshot();
  report.graph = {now.vertex_count(), now.edge_count(), now.directed(), now.weighted()};
  return report;
}

Outcome Runner::outcome_of(detail::AnyResult result) {
  Outcome outcome{report_of(result.stats, result.guarantee, result.converged),
                  {},
                  std::make_shared<detail::AnyResult>(std::move(result))};
  auto& [report, shown, found] = outcome;
  if (!found->answer.has_value()) return outcome;
  find_kernel(request_.kernel).show(found->answer, *this, shown);
  for (const Column& array : shown.arrays) {
    if (array.name == "values" && array.items.size == report.graph.vertices)
      values_shown_ = array.items;
  }
  for (const Finding& finding : shown.findings)
    report.findings.push_back({finding.name, finding.value});
  const auto name_of = [&](Vertex vertex) {
    return stream_ ? name_in(detail::version_of(stream_->snapshot()), vertex)
                   : graph().name(vertex);
  };
  if (shown.path) {
    report.path.emplace();
    for (const Vertex vertex : *shown.path) report.path->push_back(name_of(vertex));
  }
  if (shown.path_column) {
    std::vector<std::string> paths;
    std::vector<std::uint32_t>& rows = shown.kept.emplace_back();
    for (const std::vector<Vertex>& path : *shown.path_column) {
      rows.push_back(static_cast<std::uint32_t>(paths.size()));
      std::string& text = paths.emplace_back();
      for (const Vertex vertex : path) text += (text.empty() ? "" : " > ") + name_of(vertex);
    }
    shown.column("path", {rows, std::move(paths)});
  }
  if (shown.top_edges) {
    for (const Edge& edge : *shown.top_edges)
      report.top.push_back({name_of(edge.source) + " " + name_of(edge.target), edge.weight});
    report.certain = report.guarantee.bound == 0 ? report.top.size() : 0;
  } else {
    for (const Vertex vertex : found->top.vertices) {
      if (const auto score = kernel_->score(found->answer, vertex))
        report.top.push_back({name_of(vertex), *score});
    }
    report.certain = found->top.certain;
  }
  if (request_.check) check(*found, report);
  return outcome;
}

Changed Runner::changes_in(Outcome& outcome) {
  if (!values_shown_)
    throw UsageError("this run of " + request_.kernel +
                     " has no value for each vertex, so it has no changes to list");
  const detail::Stopwatch clock;
  const auto held = std::make_shared<std::any>(stream_->changes_in(*outcome.result));
  Changed changed = find_kernel(request_.kernel).changed(*held);
  changed.values.kind = values_shown_->kind;
  changed.values.words = values_shown_->words;
  changed.owner = held;
  outcome.report.stats.seconds.finish += clock.seconds();
  return changed;
}

void Runner::check(const detail::AnyResult& result, Report& report) {
  const Graph now = graph_now();
  const std::shared_ptr<detail::AnyKernel> other = kernel_->reference();
  const detail::AnyKernel& reference = other ? *other : *kernel_;
  detail::AnyResult accurate = detail::median_run(
      request_.repeat, [&] { return reference.run(now, detail::accurate_plan(plan_)); });
  if (!accurate.converged) report.stats.notes.emplace_back(unsettled_check);
  const std::any truth = detail::truth_of(now, reference, plan_, std::move(accurate.answer));
  report.check = {kernel_->accuracy(now, result.answer, truth, request_.count("--top").value_or(0)),
                  accurate.stats.seconds.run()};
}

}  // namespace hunch::driver
