#include "program_job.hpp"

#include <utility>

#include "goals.hpp"

namespace cli {

using hunch::detail::number_text;
using hunch::detail::printable;

ProgramJob::ProgramJob(Request request) : Job(std::move(request)) { check_outputs(request_); }

const hunch::Graph& ProgramJob::graph() {
  if (graph_) return *graph_;
  progress_.set((is_generator(request_.graph) ? "generating " : "reading ") +
                printable(request_.graph));
  const hunch::detail::Stopwatch clock;
  const hunch::Graph& loaded = graph_.emplace(load_graph(request_));
  load_seconds_ = clock.seconds();
  return loaded;
}

void ProgramJob::carry_out() {
  if (request_.command == Command::info) return info();
  if (request_.kernel.empty()) return convert();
  const std::unique_ptr<Runner> runner = runner_of(*this);
  watch_runs();
  if (request_.command == Command::run) return run(*runner);
  if (request_.command == Command::stream) return stream(*runner);
  if (request_.command == Command::compare) return show(runner->compare());
  hunch::Needs needs = runner->needs();
  if (!request_.source && request_.labels.empty() &&
      request_.method.find("level-weights") == std::string::npos)
    needs.pinned.clear();
  reduce(runner->seen_graph(), std::move(needs));
}

void ProgramJob::watch_runs() {
  plan_.cancel = &catch_interrupt();
  progress_.set(request_.kernel);
  if (request_.trace.empty() && !progress_.is_shown()) return;
  plan_.every_round = !request_.trace.empty();
  plan_.progress = [this](const hunch::Progress& now) {
    progress_.set(progress_text(request_.kernel, now));
    if (!request_.trace.empty()) trace_ += trace_line(now);
  };
}

void ProgramJob::run(Runner& runner) {
  // The trace is of the last run.
  const Outcome outcome = runner.run([&] { trace_ = trace_header; });
  if (!request_.output.empty()) save(outcome.table(), graph());
  if (!request_.trace.empty()) save_text(request_.trace, trace_);
  say(request_.json ? to_json(request_.kernel, outcome.report).text() + "\n"
                    : summary(request_.kernel, outcome.report, request_.explain));
}

void ProgramJob::stream(Runner& runner) {
  const auto next_batch = open_updates(request_, graph(), update_notes_);
  const hunch::detail::Stopwatch start;
  const std::unique_ptr<Follower> stream = runner.follow();
  stream->query();
  Query query{.initial_seconds = start.seconds()};
  std::function<Table()> table;
  const auto show_answer = [&] {
    Outcome outcome = stream->outcome();
    outcome.report.stats.seconds.prepare += query.update_seconds;
    query.drift = stream->drift();
    show(outcome.report, query);
    if (!request_.output.empty()) table = std::move(outcome.table);
  };
  while (const auto batch = plan_.is_cancelled() ? std::nullopt : next_batch()) {
    const hunch::detail::Stopwatch clock;
    query.updates = stream->apply(*batch);
    query.update_seconds = clock.seconds();
    ++query.batch;
    stream->query();
    show_answer();
  }
  if (query.batch == 0) show_answer();
  if (table) save(table(), stream->snapshot().graph());
}

// Values on standard output leave the summary to standard error.
void ProgramJob::say(const std::string& text) {
  progress_.set("");
  print(text, is_standard_output(request_.output));
}

void ProgramJob::show(const Report& report, const Query& query) {
  std::vector<std::string> read = graph().notes();
  read.insert(read.end(), notes_.begin(), notes_.end());
  read.insert(read.end(), update_notes_.begin(), update_notes_.end());
  // Each line of JSON stands alone; a person is told once.
  const auto shown =
      static_cast<std::ptrdiff_t>(request_.json ? 0 : std::exchange(notes_shown_, read.size()));
  Report noted = report;
  noted.stats.notes.insert(noted.stats.notes.begin(), read.begin() + shown, read.end());
  say(query_line(request_.kernel, noted, query, request_.json));
}

void ProgramJob::show(const std::vector<hunch::Comparison>& rows) {
  const std::string title =
      request_.kernel + " on " + request_.graph.substr(request_.graph.find_last_of('/') + 1);
  if (!request_.plot.empty()) save_text(request_.plot, comparison_plot(title, rows));
  if (!request_.json)
    return say(printable(title) + ": " + describe(facts_of(graph())) + "\n" +
               comparison_table(rows, graph().out().arc_count()));
  for (const hunch::Comparison& row : rows) say(comparison_json(row, rows.front()).text() + "\n");
}

void ProgramJob::save(const Table& table, const hunch::Graph& graph) {
  progress_.set("writing " + printable(request_.output));
  save_table(request_.output, table, graph, request_.read.threads);
}

void ProgramJob::info() {
  const hunch::Graph& loaded = graph();
  const GraphFacts facts = facts_of(loaded);
  const hunch::Adjacency& in = loaded.in(request_.read.threads);
  hunch::EdgeIndex most_in = 0;
  std::uint64_t isolated = 0;
  std::uint64_t dangling = 0;
  for (hunch::Vertex vertex = 0; vertex < facts.vertices; ++vertex) {
    most_in = std::max(most_in, in.degree(vertex));
    dangling += loaded.out().degree(vertex) == 0 ? 1 : 0;
    isolated += loaded.out().degree(vertex) + in.degree(vertex) == 0 ? 1 : 0;
  }
  const hunch::detail::Survey& survey = hunch::detail::survey_of(loaded);
  if (request_.json) {
    Json json = Json()
                    .add("graph", to_json(facts))
                    .add("loops", survey.loops)
                    .add("merged_edges", loaded.merged_edge_count())
                    .add("isolated", isolated)
                    .add("dangling", dangling)
                    .add("max_out_degree", survey.max_degree)
                    .add("max_in_degree", most_in);
    if (facts.weighted)
      json.add("min_weight", survey.min_weight).add("max_weight", survey.max_weight);
    return say(
        json.add("seconds", Json().add("load", load_seconds_)).add("notes", facts.notes).text() +
        "\n");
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
  say(request_.json ? Json().add("graph", to_json(facts))
                              .add("seconds", Json().add("load", load_seconds_))
                              .add("notes", facts.notes)
                              .text() +
                          "\n"
                    : "wrote      " + printable(request_.output) + ": " + describe(facts) + "\n" +
                          note_lines(facts.notes));
}

void ProgramJob::reduce(const hunch::Graph& seen, hunch::Needs needs) {
  if (plan_.reducers.empty() || plan_.filter || plan_.order != hunch::detail::Order::automatic) {
    throw hunch::UsageError(
        "reduce needs a --method that makes a smaller graph, such as vcombiner or input-reduction");
  }
  const hunch::detail::Stopwatch clock;
  hunch::Reduction all = hunch::detail::on_same_vertices(seen);
  for (const hunch::detail::ReducerCall& reducer : plan_.reducers) {
    const auto step = reducer(all.graph, {needs, plan_.threads, plan_.seed});
    std::vector<hunch::Vertex> origin = step->origin;
    for (hunch::Vertex& vertex : origin) vertex = all.origin[vertex];
    for (hunch::Vertex& vertex : all.image)
      vertex = vertex == hunch::no_vertex ? vertex : step->image[vertex];
    for (hunch::Vertex& vertex : needs.pinned)
      vertex = vertex < step->image.size() ? step->image[vertex] : vertex;
    std::erase(needs.pinned, hunch::no_vertex);
    all.origin = std::move(origin);
    all.graph = step->graph;
  }
  const double seconds = clock.seconds();
  hunch::detail::TextNamesBuilder names;
  for (const hunch::Vertex vertex : all.origin) names.add(seen.name(vertex));
  hunch::detail::GraphParts parts = hunch::detail::parts_of(all.graph);
  parts.names = names.finish();
  const hunch::Graph small(std::move(parts), hunch::detail::Team(plan_.threads));

  GraphFacts facts = facts_of(graph());
  if (&hunch::detail::parts_of(all.graph) == &hunch::detail::parts_of(seen))
    facts.notes.push_back(plan_.method + " found nothing to remove");
  for (std::string& loss : save_graph(small, request_)) facts.notes.push_back(std::move(loss));
  const std::string map = map_path(request_);
  const auto write_row = [&](std::size_t vertex, Row& row) {
    row.vertex(static_cast<hunch::Vertex>(vertex))
        .vertex(all.image[vertex] == hunch::no_vertex ? hunch::no_vertex
                                                      : all.origin[all.image[vertex]]);
  };
  if (!map.empty())
    save_table(map, {{"vertex", "reduced"}, all.image.size(), write_row}, seen, plan_.threads);
  const Json reduced =
      Json().add("vertices", small.vertex_count()).add("edges", small.edge_count());
  say(request_.json
          ? Json().add("kernel", request_.kernel)
                    .add("method", plan_.method)
                    .add("graph", to_json(facts))
                    .add("reduced", reduced)
                    .add("map", map)
                    .add("seconds", Json()
                                        .add("load", load_seconds_)
                                        .add("prepare", seconds)
                                        .add("run", seconds))
                    .add("notes", facts.notes)
                    .text() +
                "\n"
          : "graph      " + describe(facts) + "\nreduced    " + describe(facts_of(small)) +
                ", for " + request_.kernel + ", in " + duration(seconds) + "\n" +
                note_lines(facts.notes) + "wrote      " + printable(request_.output) +
                (map.empty() ? "" : " and " + printable(map)) + "\n");
}

}  // namespace cli
