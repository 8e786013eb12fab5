#include "program_job.hpp"

#include <utility>

#include "descriptor.hpp"
#include "files.hpp"
#include "hunch/io/bytes/output.hpp"
#include "runner.hpp"
#include "terminal.hpp"

namespace hunch::driver {
namespace {

using detail::number_text;
using detail::printable;

class ProgramJob final : public Runner {
 public:
  explicit ProgramJob(Request request);

  /// Loads it at the first call.
  const Graph& graph() override;
  void carry_out();

 private:
  void info();
  void convert();
  void run_once();
  void stream();
  void reduce();

  void follow_changes(Outcome& outcome, std::size_t batch, std::optional<RunningFindings>& findings,
                      std::optional<detail::Output>& file);
  /// Lets Ctrl-C stop the runs, and their progress show.
  void watch_runs();
  void show(Report report, const Query& query);
  void compare_methods();
  void save(const Table& table, const Graph& graph);
  void say(const std::string& text);

  ProgressLine progress_;
  std::optional<Graph> graph_;
  std::string trace_;
  std::vector<std::string> update_notes_;
  std::size_t notes_shown_ = 0;
};

ProgramJob::ProgramJob(Request request) : Runner(std::move(request)) { check_outputs(request_); }

const Graph& ProgramJob::graph() {
  if (graph_) return *graph_;
  progress_.set((is_generator(request_.graph) ? "generating " : "reading ") +
                printable(request_.graph));
  const detail::Stopwatch clock;
  const Graph& loaded = graph_.emplace(load_graph(request_));
  load_seconds_ = clock.seconds();
  return loaded;
}

void ProgramJob::carry_out() {
  if (request_.command == Command::info) return info();
  if (request_.kernel.empty()) return convert();
  prepare();
  watch_runs();
  if (request_.command == Command::run) return run_once();
  if (request_.command == Command::stream) return stream();
  if (request_.command == Command::compare) return compare_methods();
  reduce();
}

void ProgramJob::watch_runs() {
  plan_.cancel = &catch_interrupt();
  progress_.set(request_.kernel);
  if (request_.trace.empty() && !progress_.is_shown()) return;
  plan_.every_round = !request_.trace.empty();
  plan_.progress = [this](const Progress& now) {
    progress_.set(progress_text(request_.kernel, now));
    if (!request_.trace.empty()) trace_ += trace_line(now);
  };
}

void ProgramJob::run_once() {
  // The trace is of the last run.
  const Outcome outcome = run([&] { trace_ = trace_header; });
  if (!request_.output.empty()) save(outcome.shown.table, graph());
  if (!request_.trace.empty()) save_text(request_.trace, trace_);
  say(request_.json ? record_of(request_.kernel, outcome.report).json()
                    : summary(request_.kernel, outcome.report, request_.explain));
}

void ProgramJob::stream() {
  const auto next_batch = open_updates(request_, graph(), update_notes_);
  const detail::Stopwatch start;
  follow();
  Outcome last = outcome_of(stream_->refresh());
  // A repair leaves no whole answer to look through, so the findings follow its changes.
  std::optional<RunningFindings> findings;
  if (kernel_->repairs() && last.shown.summary && !request_.check)
    findings.emplace(*last.shown.summary).take(changes_in(last));
  std::optional<detail::Output> changes;
  const char separator = separator_for(request_.changes);
  if (!request_.changes.empty()) {
    if (!findings) changes_in(last);
    changes.emplace(request_.changes)
        .write(std::string("batch") + separator + "vertex" + separator + "value\n");
  }
  Query query{.initial_seconds = start.seconds()};
  const auto show_answer = [&] {
    last.report.stats.seconds.prepare += query.update_seconds;
    query.drift = stream_->drift();
    show(last.report, query);
  };
  while (const auto batch = plan_.is_cancelled() ? std::nullopt : next_batch()) {
    const detail::Stopwatch clock;
    query.updates = stream_->apply(*batch);
    query.update_seconds = clock.seconds();
    ++query.batch;
    last = outcome_of(findings ? stream_->refresh() : stream_->query());
    if (findings || changes) follow_changes(last, query.batch, findings, changes);
    show_answer();
  }
  if (query.batch == 0) show_answer();
  if (!request_.output.empty()) {
    if (!last.result->answer.has_value()) last = outcome_of(stream_->query());
    save(last.shown.table, stream_->graph());
  }
  if (changes) changes->commit();
}

void ProgramJob::follow_changes(Outcome& outcome, std::size_t batch,
                                std::optional<RunningFindings>& findings,
                                std::optional<detail::Output>& file) {
  const Changed changed = changes_in(outcome);
  if (findings) {
    findings->take(changed);
    outcome.report.findings.clear();
    for (const Finding& finding : findings->findings())
      outcome.report.findings.push_back({finding.name, finding.value});
  }
  if (!file) return;
  file->write(changed_rows(batch, changed, stream_->snapshot(), separator_for(file->path())));
  file->flush();
}

// Values on standard output leave the summary to standard error.
void ProgramJob::say(const std::string& text) {
  progress_.set("");
  print(text, is_standard_output(request_.output) || is_standard_output(request_.changes));
}

void ProgramJob::show(Report report, const Query& query) {
  std::vector<std::string> read = graph().notes();
  read.insert(read.end(), notes_.begin(), notes_.end());
  read.insert(read.end(), update_notes_.begin(), update_notes_.end());
  // Each line of JSON stands alone; a person is told once.
  const auto shown =
      static_cast<std::ptrdiff_t>(request_.json ? 0 : std::exchange(notes_shown_, read.size()));
  report.stats.notes.insert(report.stats.notes.begin(), read.begin() + shown, read.end());
  say(query_line(request_.kernel, report, query, request_.json));
}

void ProgramJob::compare_methods() {
  std::vector<detail::Trial> tried;
  const std::vector<Comparison> rows = compare(tried);
  const std::string title =
      request_.kernel + " on " + request_.graph.substr(request_.graph.find_last_of('/') + 1);
  if (!request_.plot.empty()) save_text(request_.plot, comparison_plot(title, rows));
  if (!request_.json)
    return say(printable(title) + ": " + describe(facts_of(graph())) + "\n" +
               comparison_table(rows, graph().out().arc_count()));
  for (const Comparison& row : rows) say(record_of_row(row, rows.front()).json());
}

void ProgramJob::save(const Table& table, const Graph& graph) {
  progress_.set("writing " + printable(request_.output));
  save_table(request_.output, table, graph, request_.read.threads);
}

void ProgramJob::info() {
  const Graph& loaded = graph();
  const GraphFacts facts = facts_of(loaded);
  const auto [most_in, isolated, dangling] = degrees_of(loaded, request_.read.threads);
  const detail::Survey& survey = detail::survey_of(loaded);
  if (request_.json) {
    Record record = Record()
                        .add("graph", record_of(facts))
                        .add("loops", survey.loops)
                        .add("merged_edges", loaded.merged_edge_count())
                        .add("isolated", isolated)
                        .add("dangling", dangling)
                        .add("max_out_degree", survey.max_degree)
                        .add("max_in_degree", most_in);
    if (facts.weighted)
      record.add("min_weight", survey.min_weight).add("max_weight", survey.max_weight);
    return say(record.add("seconds", Record().add("load", load_seconds_))
                   .add("notes", facts.notes)
                   .json());
  }
  std::string text = "graph      " + describe(facts) + "\n" + note_lines(facts.notes);
  text += "loops      " + std::to_string(survey.loops) + "\n";
  text += "degrees    at most " + std::to_string(survey.max_degree) + " out and " +
          std::to_string(most_in) + " in; " + std::to_string(isolated) + " isolated, " +
          std::to_string(dangling) + " with no out-edge\n";
  if (facts.weighted)
    text += "weights    " + number_text(survey.min_weight) + " to " +
            number_text(survey.max_weight) + "\n";
  if (facts.vertices > 0)
    text += "names      " + printable(loaded.name(0)) + " to " +
            printable(loaded.name(facts.vertices - 1)) + "\n";
  say(text + "time       load " + duration(load_seconds_) + "\n");
}

void ProgramJob::convert() {
  GraphFacts facts = facts_of(graph());
  progress_.set("writing " + printable(request_.output));
  for (std::string& loss : save_graph(graph(), request_)) facts.notes.push_back(std::move(loss));
  say(request_.json ? Record()
                          .add("graph", record_of(facts))
                          .add("seconds", Record().add("load", load_seconds_))
                          .add("notes", facts.notes)
                          .json()
                    : "wrote      " + printable(request_.output) + ": " + describe(facts) + "\n" +
                          note_lines(facts.notes));
}

void ProgramJob::reduce() {
  if (plan_.reducers.empty() || plan_.filter || plan_.order != detail::Order::automatic) {
    throw UsageError(
        "reduce needs a --method that makes a smaller graph, such as vcombiner or input-reduction");
  }
  Needs needs = kernel_->needs();
  if (!pins_vertices()) needs.pinned.clear();
  const Graph seen = kernel_->seen(graph(), plan_.threads);
  const detail::Stopwatch clock;
  Reduction all = detail::on_same_vertices(seen);
  for (const detail::ReducerCall& reducer : plan_.reducers) {
    const auto step = reducer(all.graph, {needs, plan_.threads, plan_.seed});
    if (detail::recipe_of(*step).method == "hierarchy")
      throw UsageError("a hierarchy is no graph to write; give --method hierarchy to the kernel");
    std::vector<Vertex> origin = step->origin;
    for (Vertex& vertex : origin) vertex = all.origin[vertex];
    for (Vertex& vertex : all.image) vertex = vertex == no_vertex ? vertex : step->image[vertex];
    for (Vertex& vertex : needs.pinned)
      vertex = vertex < step->image.size() ? step->image[vertex] : vertex;
    std::erase(needs.pinned, no_vertex);
    all.origin = std::move(origin);
    all.graph = step->graph;
  }
  const double seconds = clock.seconds();
  detail::TextNamesBuilder names;
  for (const Vertex vertex : all.origin) names.add(seen.name(vertex));
  detail::GraphParts parts = detail::parts_of(all.graph);
  parts.names = names.finish();
  const Graph small(std::move(parts), detail::Team(plan_.threads));

  GraphFacts facts = facts_of(graph());
  if (&detail::parts_of(all.graph) == &detail::parts_of(seen))
    facts.notes.push_back(plan_.method + " found nothing to remove");
  for (std::string& loss : save_graph(small, request_)) facts.notes.push_back(std::move(loss));
  const std::string map = map_path(request_);
  for (Vertex& vertex : all.image) vertex = vertex == no_vertex ? vertex : all.origin[vertex];
  if (!map.empty())
    save_table(map, {{{"reduced", {all.image, Kind::vertices}}}}, seen, plan_.threads);
  const Record reduced =
      Record().add("vertices", small.vertex_count()).add("edges", small.edge_count());
  say(request_.json
          ? Record()
                .add("kernel", request_.kernel)
                .add("method", plan_.method)
                .add("graph", record_of(facts))
                .add("reduced", reduced)
                .add("map", map)
                .add(
                    "seconds",
                    Record().add("load", load_seconds_).add("prepare", seconds).add("run", seconds))
                .add("notes", facts.notes)
                .json()
          : "graph      " + describe(facts) + "\nreduced    " + describe(facts_of(small)) +
                ", for " + request_.kernel + ", in " + duration(seconds) + "\n" +
                note_lines(facts.notes) + "wrote      " + printable(request_.output) +
                (map.empty() ? "" : " and " + printable(map)) + "\n");
}

}  // namespace

void carry_out(const Request& request) { ProgramJob(request).carry_out(); }

}  // namespace hunch::driver
