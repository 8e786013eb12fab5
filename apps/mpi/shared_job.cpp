#include "shared_job.hpp"

#include <sys/resource.h>

#include <filesystem>
#include <utility>

#include "files.hpp"
#include "hunch/distributed/build.hpp"
#include "hunch/distributed/partition.hpp"
#include "hunch/distributed/read_graph.hpp"
#include "hunch/distributed/vertex_table.hpp"
#include "hunch/distributed/write_rows.hpp"
#include "hunch/engine/options.hpp"
#include "terminal.hpp"

namespace hunch::driver {
namespace {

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
    throw UsageError("the ranks generate web:SCALE directed; leave --undirected out");
  return generate(detail::web_draws(asked.size, request.seed));
}

void require_no_shard(const std::string& output, const std::string& graph) {
  if (!detail::is_regular_file(output) || is_generator(graph)) return;
  for (const std::string& shard : detail::mpi::shards_of(graph)) {
    std::error_code ignored;
    if (std::filesystem::equivalent(output, shard, ignored))
      throw UsageError(output +
                       " is an input of this run, and would be lost; write to another file");
  }
}

}  // namespace

SharedJob::SharedJob(Request request, Ranks& world) : Job(std::move(request)), world_(world) {
  if (!request_.partition.empty()) detail::mpi::require_partitioner(request_.partition);
  if (detail::extension(request_.output) == "graphml") {
    throw UsageError(request_.output +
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

const distributed::Graph& SharedJob::graph() {
  if (graph_) return *graph_;
  const detail::Stopwatch clock;
  graph_ = load(request_, world_.communicator());
  if (!request_.partition.empty())
    graph_ = distributed::partitioned(*graph_, request_.partition, request_.read.threads);
  load_seconds_ = clock.seconds();
  return *graph_;
}

void SharedJob::carry_out() {
  if (request_.command == Command::info) return info();
  run_kernel(*this, *make_kernel());
}

void SharedJob::choose_method(Traits traits) {
  if (request_.method == "exact") {
    detail::apply(plan_, Exact{});
  } else if (request_.method == "sync") {
    detail::apply(plan_, Synchronous{});
  } else if (request_.method != "auto") {
    detail::mpi::refuse_method(request_.method);
  }
  if (!request_.queue.empty() && request_.queue != "buckets")
    detail::mpi::refuse_queue(request_.queue);
  if (!request_.queue.empty() && !traits.has_priority)
    throw UsageError(request_.kernel + " has no priorities, so it takes no queue");
  if (request_.trace.empty()) return;
  plan_.progress = [this](const Progress& now) { trace_ += trace_line(now); };
}

std::optional<Vertex> SharedJob::find(const std::string& name) {
  const std::optional<Id> found = graph().find(name);
  if (!found) return std::nullopt;
  sources_.push_back(*found);
  return 0;
}

std::string SharedJob::first_name() { return graph().names(std::array<Id, 1>{0})[0]; }

Labels SharedJob::load_labels(const std::string& path) {
  return distributed::read_labels(path, graph(), side_options(request_));
}

// No kernel on the ranks has priors.
std::vector<double> SharedJob::load_numbers(const std::string& path, bool /*priors*/) {
  return distributed::read_weights(path, graph(), side_options(request_));
}

void SharedJob::start_run() {
  trace_ = trace_header;
  if (plan_.cancel != nullptr) return;
  plan_.cancel = &catch_interrupt();
  // Open MPI's launcher passes this one on to the ranks, and no Ctrl-C.
  catch_interrupt(SIGUSR1);
}

Report SharedJob::start_report() {
  Report report{.graph = facts_of(graph()), .load_seconds = load_seconds_};
  report.graph.notes.insert(report.graph.notes.end(), notes_.begin(), notes_.end());
  return report;
}

std::uint64_t SharedJob::peak_bytes() const {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return world_.largest(1024 * static_cast<std::uint64_t>(usage.ru_maxrss));
}

// Values on standard output leave the summary to standard error.
void SharedJob::say(const std::string& text) const {
  if (world_.rank() == 0) print(text, is_standard_output(request_.output));
}

void SharedJob::show(Report report, const Shown& shown) {
  for (auto [name, value, joined] : shown.findings) {
    if (joined == Finding::Joined::sum) value = world_.sum(value);
    if (joined == Finding::Joined::largest) value = world_.largest(value);
    report.findings.push_back({name, value});
  }
  if (!request_.output.empty()) save(shown.table);
  report.spread->peak_bytes = peak_bytes();
  if (world_.rank() == 0 && !request_.trace.empty()) save_text(request_.trace, trace_);
  say(request_.json ? record_of(request_.kernel, report).json()
                    : summary(request_.kernel, report, request_.explain));
}

void SharedJob::save(const Table& table) {
  const Graph& named = detail::mpi::part_of(graph()).named;
  const char separator = detail::extension(request_.output) == "csv" ? ',' : '\t';
  distributed::write_rows(
      graph(), request_.output, header_line(table, separator),
      [&](Vertex index, std::string& text) { append_row(text, table, index, named, separator); });
}

void SharedJob::info() {
  const GraphFacts found = facts_of(graph());
  const distributed::Graph& whole = graph();
  EdgeIndex arcs = 0;
  EdgeIndex most_out = 0;
  EdgeIndex most_in = 0;
  std::uint64_t isolated = 0;
  std::uint64_t dangling = 0;
  for (Vertex index = 0; index < whole.own_count(); ++index) {
    const EdgeIndex out = whole.out_degree(index);
    const EdgeIndex in = whole.in_degree(index);
    arcs += whole.directed() ? out + in : out;
    most_out = std::max(most_out, out);
    most_in = std::max(most_in, in);
    dangling += out == 0 ? 1 : 0;
    isolated += out + in == 0 ? 1 : 0;
  }
  const Graph& local = detail::mpi::part_of(whole).local;
  const std::vector<EdgeIndex> all_arcs = world_.from_each(arcs);
  const std::vector<Vertex> vertices = world_.from_each(whole.own_count());
  const std::vector<Vertex> ghosts =
      world_.from_each<Vertex>(local.vertex_count() - whole.own_count() - 1);
  Record record = Record()
                      .add("graph", record_of(found))
                      .add("loops", whole.loop_count())
                      .add("merged_edges", whole.merged_edge_count());
  record.add("isolated", world_.sum(isolated));
  record.add("dangling", world_.sum(dangling));
  record.add("max_out_degree", world_.largest(most_out));
  record.add("max_in_degree", world_.largest(most_in));
  if (found.weighted) {
    const detail::Survey& survey = detail::survey_of(local);
    const bool counts = local.out().arc_count() > 0 || found.edges == 0;
    record.add("min_weight", -world_.largest(counts ? -survey.min_weight : -infinity));
    record.add("max_weight", world_.largest(counts ? survey.max_weight : -infinity));
  }
  record.add("ranks", world_.size())
      .add("peak_bytes", peak_bytes())
      .add("parts", Record().add("vertices", vertices).add("arcs", all_arcs).add("ghosts", ghosts));
  record.add("seconds", Record().add("load", load_seconds_)).add("notes", found.notes);
  std::string text = "graph      " + describe(found) + "\n" + note_lines(found.notes);
  for (std::size_t rank = 0; rank < world_.size(); ++rank) {
    text += "rank       " + std::to_string(rank) + " owns " + std::to_string(vertices[rank]) +
            " with " + detail::counted(all_arcs[rank], "arc") + ", and has " +
            detail::counted(ghosts[rank], "ghost") + "\n";
  }
  say(request_.json ? record.json() : text + "time       load " + duration(load_seconds_) + "\n");
}

}  // namespace hunch::driver
