#include "shared_job.hpp"

#include <sys/resource.h>

#include <filesystem>
#include <utility>

#include "goals.hpp"
#include "hunch/distributed/build.hpp"
#include "hunch/distributed/partition.hpp"
#include "hunch/distributed/read_graph.hpp"
#include "hunch/distributed/vertex_table.hpp"
#include "hunch/distributed/write_rows.hpp"
#include "hunch/engine/options.hpp"
#include "terminal.hpp"

namespace cli::mpi {
namespace {

namespace detail = hunch::detail;
namespace distributed = hunch::distributed;

std::vector<std::string> files_of(const Request& request) {
  std::vector<std::string> paths = request.more_shards;
  paths.insert(paths.begin(), request.graph);
  return paths;
}

distributed::Graph load(const Request& request, MPI_Comm communicator) {
  if (!is_generator(request.graph) || !request.more_shards.empty())
    return distributed::read_shards(communicator, files_of(request), request.read);
  const Generator asked = generator_of(request.graph);
  const auto generate = [&](const auto& drawn) {
    return detail::mpi::generate(
        communicator, drawn,
        {request.seed, request.read.weighted.value_or(true), request.read.threads},
        request.read.directed == true);
  };
  if (asked.kind == "kron") return generate(detail::kron_draws(asked.size, request.seed));
  if (asked.kind == "uniform") return generate(detail::uniform_draws(asked.size, request.seed));
  if (asked.kind == "grid") return generate(detail::grid_draws(asked.size));
  if (request.read.directed == false)
    throw hunch::UsageError("the ranks generate web:SCALE directed; leave --undirected out");
  return generate(detail::web_draws(asked.size, request.seed));
}

void require_no_shard(const std::string& output, const std::string& graph) {
  if (!detail::is_regular_file(output) || is_generator(graph)) return;
  for (const std::string& shard : detail::mpi::shards_of(graph)) {
    std::error_code ignored;
    if (std::filesystem::equivalent(output, shard, ignored))
      throw hunch::UsageError(output +
                              " is an input of this run, and would be lost; write to another file");
  }
}

}  // namespace

Job::Job(Request request, Ranks& world) : request_(std::move(request)), world_(world) {
  if (!request_.partition.empty()) detail::mpi::require_partitioner(request_.partition);
  if (detail::extension(request_.output) == "graphml") {
    throw hunch::UsageError(request_.output +
                            ": GraphML would need the whole graph on one rank; write .tsv or .csv");
  }
  std::vector<std::string> unfinished;
  if (world_.rank() == 0) {
    check_outputs(request_);
    for (const std::string& path : {request_.output, request_.trace}) {
      if (path.empty()) continue;
      for (const std::string& input : files_of(request_)) require_no_shard(path, input);
      const detail::Destination destination = detail::destination_of(path);
      if (destination.kind == detail::Destination::Kind::file)
        unfinished.push_back(destination.temporary().string());
    }
  }
  // If the first rank is killed outright, the launcher ends the others, and they clear up for it.
  unfinished = world_.joined(unfinished);
  if (world_.rank() > 0) remove_on_signal(std::move(unfinished));
}

const distributed::Graph& Job::graph() {
  if (graph_) return *graph_;
  const detail::Stopwatch clock;
  graph_ = load(request_, world_.communicator());
  if (!request_.partition.empty())
    graph_ = distributed::partitioned(*graph_, request_.partition, request_.read.threads);
  load_seconds_ = clock.seconds();
  return *graph_;
}

void Job::plan_for(hunch::Traits traits) {
  plan_ = goals_of(request_, traits);
  if (request_.method == "exact") {
    detail::apply(plan_, hunch::Exact{});
  } else if (request_.method == "sync") {
    detail::apply(plan_, hunch::Synchronous{});
  } else if (request_.method != "auto") {
    detail::mpi::refuse_method(request_.method);
  }
  if (!request_.queue.empty() && request_.queue != "buckets")
    detail::mpi::refuse_queue(request_.queue);
  if (!request_.queue.empty() && !traits.has_priority)
    throw hunch::UsageError(request_.kernel + " has no priorities, so it takes no queue");
  if (request_.trace.empty()) return;
  plan_.progress = [this](const hunch::Progress& now) { trace_ += trace_line(now); };
}

Id Job::vertex(const std::string& name, const char* option) {
  if (const auto found = graph().find(name)) return *found;
  const std::array<Id, 1> first{0};
  const std::string example =
      graph().vertex_count() == 0 ? "" : ", such as " + detail::in_quotes(graph().names(first)[0]);
  throw hunch::InputError(request_.graph, 0,
                          std::string(option) + " is " + detail::in_quotes(name) +
                              ", expected the name of a vertex" + example);
}

std::vector<Id> Job::sources() {
  if (request_.source && !request_.sources.empty())
    throw hunch::UsageError("give --source or --sources, not both");
  std::vector<Id> found;
  if (request_.source) found.push_back(vertex(*request_.source, "--source"));
  for (const std::string& name : request_.sources) found.push_back(vertex(name, "--sources"));
  if (found.empty() && graph().vertex_count() > 0)
    throw hunch::UsageError(request_.kernel +
                            " needs --source V, a vertex by its name in the file");
  return found;
}

LabelFile Job::labels() {
  if (request_.labels.empty() && graph().vertex_count() > 0)
    throw hunch::UsageError("labelprop needs --labels FILE, of 'vertex label' lines");
  if (request_.labels.empty()) return {};
  hunch::Labels labels =
      distributed::read_labels(request_.labels, graph(), {.decimal = request_.read.table.decimal});
  notes_ = labels.notes;
  return {std::move(labels.of_vertex), std::move(labels.names), {}};
}

std::vector<double> Job::teleport() {
  return distributed::read_weights(request_.teleport, graph(),
                                   {.decimal = request_.read.table.decimal});
}

void Job::start_run() {
  trace_ = trace_header;
  if (plan_.cancel != nullptr) return;
  plan_.cancel = &catch_interrupt();
  // Open MPI's launcher passes this one on to the ranks, and no Ctrl-C.
  catch_interrupt(SIGUSR1);
}

GraphFacts Job::facts() {
  const distributed::Graph& whole = graph();
  GraphFacts found{whole.vertex_count(), whole.edge_count(), whole.directed(), whole.weighted(),
                   whole.notes()};
  if (whole.merged_edge_count() > 0)
    found.notes.push_back("merged " + detail::counted(whole.merged_edge_count(), "repeated edge"));
  return found;
}

Report Job::report_of(bool reads_weights) {
  Report report{.graph = facts(), .load_seconds = load_seconds_};
  report.graph.notes.insert(report.graph.notes.end(), notes_.begin(), notes_.end());
  for (std::string& note : idle_options(request_, reads_weights))
    report.graph.notes.push_back(std::move(note));
  return report;
}

std::uint64_t Job::peak_bytes() const {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return world_.largest(1024 * static_cast<std::uint64_t>(usage.ru_maxrss));
}

// Values on standard output leave the summary to standard error.
void Job::say(const std::string& text) const {
  if (world_.rank() == 0) print(text, is_standard_output(request_.output));
}

void Job::show(Report report) {
  report.spread->peak_bytes = peak_bytes();
  if (world_.rank() == 0 && !request_.trace.empty()) save_text(request_.trace, trace_);
  say(request_.json ? to_json(request_.kernel, report).text() + "\n"
                    : summary(request_.kernel, report, request_.explain));
}

void Job::save(const Table& table) {
  const hunch::Graph& named = detail::mpi::part_of(graph()).named;
  const char separator = detail::extension(request_.output) == "csv" ? ',' : '\t';
  std::string header;
  Row names(header, named, separator);
  for (const std::string& name : table.header) names.word(name);
  distributed::write_rows(graph(), request_.output, header + "\n",
                          [&](hunch::Vertex index, std::string& text) {
                            Row row(text, named, separator);
                            table.write(index, row);
                            text += '\n';
                          });
}

void Job::info() {
  const GraphFacts found = facts();
  const distributed::Graph& whole = graph();
  hunch::EdgeIndex arcs = 0;
  hunch::EdgeIndex most_out = 0;
  hunch::EdgeIndex most_in = 0;
  std::uint64_t isolated = 0;
  std::uint64_t dangling = 0;
  for (hunch::Vertex index = 0; index < whole.own_count(); ++index) {
    const hunch::EdgeIndex out = whole.out_degree(index);
    const hunch::EdgeIndex in = whole.in_degree(index);
    arcs += whole.directed() ? out + in : out;
    most_out = std::max(most_out, out);
    most_in = std::max(most_in, in);
    dangling += out == 0 ? 1 : 0;
    isolated += out + in == 0 ? 1 : 0;
  }
  const hunch::Graph& local = detail::mpi::part_of(whole).local;
  const std::vector<hunch::EdgeIndex> all_arcs = world_.from_each(arcs);
  const std::vector<hunch::Vertex> vertices = world_.from_each(whole.own_count());
  const std::vector<hunch::Vertex> ghosts =
      world_.from_each<hunch::Vertex>(local.vertex_count() - whole.own_count() - 1);
  Json json = Json()
                  .add("graph", to_json(found))
                  .add("loops", whole.loop_count())
                  .add("merged_edges", whole.merged_edge_count());
  json.add("isolated", world_.sum(isolated));
  json.add("dangling", world_.sum(dangling));
  json.add("max_out_degree", world_.largest(most_out));
  json.add("max_in_degree", world_.largest(most_in));
  if (found.weighted) {
    const detail::Survey& survey = detail::survey_of(local);
    const bool counts = local.out().arc_count() > 0 || found.edges == 0;
    json.add("min_weight", -world_.largest(counts ? -survey.min_weight : -hunch::infinity));
    json.add("max_weight", world_.largest(counts ? survey.max_weight : -hunch::infinity));
  }
  json.add("ranks", world_.size())
      .add("peak_bytes", peak_bytes())
      .add("parts", Json().add("vertices", vertices).add("arcs", all_arcs).add("ghosts", ghosts));
  json.add("seconds", Json().add("load", load_seconds_)).add("notes", found.notes);
  std::string text = "graph      " + describe(found) + "\n" + note_lines(found.notes);
  for (std::size_t rank = 0; rank < world_.size(); ++rank) {
    text += "rank       " + std::to_string(rank) + " owns " + std::to_string(vertices[rank]) +
            " with " + detail::counted(all_arcs[rank], "arc") + ", and has " +
            detail::counted(ghosts[rank], "ghost") + "\n";
  }
  say(request_.json ? json.text() + "\n"
                    : text + "time       load " + duration(load_seconds_) + "\n");
}

}  // namespace cli::mpi
