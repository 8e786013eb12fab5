// Carries out a job's command with one kernel.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "commands.hpp"
#include "hunch/tune/queries.hpp"
#include "job.hpp"

namespace cli {

/// How a kernel's answer is shown.
template <hunch::Kernel K>
struct Presenter {
  using Answer = hunch::detail::AnswerOf<K>;

  std::function<Table(const Answer&)> table;
  std::function<std::vector<hunch::Measure>(const Answer&)> findings{};
  std::function<std::vector<hunch::Vertex>(const Answer&)> path{};
  /// The best k edges, each with its score as its weight, to list in place of vertices.
  std::function<std::vector<hunch::Edge>(const Answer&, std::size_t)> top_edges{};
};

template <hunch::Answer A>
Table number_table(const A& answer) {
  return {{"vertex", "value"}, answer.values.size(), [&answer](std::size_t vertex, Row& row) {
            row.vertex(static_cast<hunch::Vertex>(vertex)).number(answer.values[vertex]);
          }};
}

/// Each edge's weight goes under `name`.
inline Table edge_table(const std::vector<hunch::Edge>& edges, const std::string& name) {
  return {{"u", "v", name}, edges.size(), [&edges](std::size_t index, Row& row) {
            row.vertex(edges[index].source).vertex(edges[index].target).number(edges[index].weight);
          }};
}

/// For labels that are vertices.
inline Table group_table(const hunch::Values<hunch::Vertex>& answer) {
  return {{"vertex", "value"}, answer.values.size(), [&answer](std::size_t vertex, Row& row) {
            row.vertex(static_cast<hunch::Vertex>(vertex)).vertex(answer.values[vertex]);
          }};
}

inline std::vector<hunch::Measure> group_findings(const std::string& name,
                                                  const std::vector<hunch::Vertex>& labels) {
  std::vector<hunch::Vertex> sizes(labels.size());
  hunch::Vertex largest = 0;
  for (const hunch::Vertex label : labels) largest = std::max(largest, ++sizes[label]);
  return {{name, static_cast<double>(hunch::detail::count_distinct(labels))},
          {"largest", static_cast<double>(largest)}};
}

template <hunch::detail::Number T>
std::vector<hunch::Measure> reach_findings(const std::vector<T>& distances, T unreached) {
  double reached = 0;
  double farthest = 0;
  for (const T distance : distances) {
    if (distance == unreached) continue;
    ++reached;
    farthest = std::max<double>(farthest, distance);
  }
  return {{"reached", reached}, {"farthest", farthest}};
}

template <hunch::Kernel K>
class Dispatch {
 public:
  using Answer = hunch::detail::AnswerOf<K>;

  Dispatch(Job& job, const K& kernel, Presenter<K> presenter)
      : job_(job), kernel_(kernel), presenter_(std::move(presenter)) {}

  void run() {
    const Request& request = job_.request();
    const hunch::Graph graph = ready_graph();
    job_.note_idle_options(hunch::detail::needs_of(kernel_).weighted);
    job_.start_run();
    if (request.command == Command::stream) return stream(graph);
    if (request.command == Command::compare)
      return job_.show(
          hunch::detail::compare_by(catalogue(), graph, kernel_, job_.plan(), request.repeat));
    if (request.command == Command::reduce) {
      hunch::Needs needs = hunch::detail::needs_of(kernel_);
      if (!request.source && request.labels.empty() &&
          request.method.find("level-weights") == std::string::npos)
        needs.pinned.clear();
      return job_.reduce(
          hunch::detail::prepared(kernel_, graph, hunch::detail::Team(request.read.threads)),
          std::move(needs));
    }
    const auto result = hunch::detail::median_run(request.repeat, [&] {
      job_.start_run();
      return hunch::detail::run_plan(graph, kernel_, job_.plan());
    });
    Report report = report_of(result, [&] { return hunch::Graph(graph); }, kernel_);
    if (!request.output.empty()) job_.save(presenter_.table(result), graph);
    job_.show(report);
  }

 private:
  // The kernel's complaints about the graph name its file.
  hunch::Graph ready_graph() {
    const hunch::Graph& graph = job_.graph();
    try {
      if constexpr (hunch::detail::HasCheck<K>) kernel_.check(graph);
    } catch (const hunch::InputError& error) {
      throw hunch::InputError(job_.request().graph, 0, error.what());
    }
    return graph;
  }

  /// A stream's graph is asked for only where it is needed, as making it takes time.
  Report report_of(const hunch::Result<Answer>& result, const std::function<hunch::Graph()>& graph,
                   const K& kernel) {
    Report report = job_.report_of(result.stats, result.guarantee, result.converged);
    if (presenter_.findings) report.findings = presenter_.findings(result);
    const auto name_of = [&](hunch::Vertex vertex) {
      return (vertex < job_.graph().vertex_count() ? job_.graph() : graph()).name(vertex);
    };
    if (presenter_.path) {
      report.path.emplace();
      for (const hunch::Vertex vertex : presenter_.path(result))
        report.path->push_back(name_of(vertex));
    }
    if constexpr (hunch::detail::HasScore<K>) {
      for (const hunch::Vertex vertex : result.top.vertices) {
        report.top.push_back({name_of(vertex), kernel.score(result, vertex)});
      }
      report.certain = result.top.certain;
    }
    if (presenter_.top_edges) {
      report.top.clear();
      for (const hunch::Edge& edge : presenter_.top_edges(result, job_.plan().top))
        report.top.push_back({name_of(edge.source) + " " + name_of(edge.target), edge.weight});
      report.certain = result.guarantee.bound == 0 ? report.top.size() : 0;
    }
    if (!job_.request().check) return report;
    const K reference = hunch::detail::reference_kernel(kernel);
    const auto accurate = hunch::detail::median_run(job_.request().repeat, [&] {
      return hunch::detail::run_plan(graph(), reference, hunch::detail::accurate_plan(job_.plan()));
    });
    const Answer truth = hunch::detail::truth_of(graph(), reference, job_.plan(), accurate);
    if (!accurate.converged)
      report.stats.notes.emplace_back(
          "the accurate run did not converge, so the check is against an unsettled answer");
    report.check = {kernel.accuracy(graph(), result, truth, job_.request().top.value_or(0)),
                    accurate.stats.seconds.run()};
    return report;
  }

  void stream(const hunch::Graph& first) {
    const auto next_batch = job_.updates(first);
    const hunch::detail::Stopwatch start;
    hunch::detail::Queries<K> stream(first, kernel_, {job_.plan(), job_.compression()});
    hunch::Result<Answer> result = stream.query();
    Query query{.initial_seconds = start.seconds()};
    const auto show = [&] {
      const hunch::Snapshot now = stream.snapshot();
      Report report = report_of(result, [&] { return now.graph(); }, stream.kernel());
      report.graph = {now.vertex_count(), now.edge_count(), now.directed(), now.weighted()};
      report.stats.seconds.prepare += query.update_seconds;
      query.drift = stream.drift();
      job_.show(report, query);
    };
    while (const auto batch = job_.plan().is_cancelled() ? std::nullopt : next_batch()) {
      const hunch::detail::Stopwatch clock;
      query.updates = stream.apply(*batch);
      query.update_seconds = clock.seconds();
      ++query.batch;
      result = stream.query();
      show();
    }
    if (query.batch == 0) show();
    if (!job_.request().output.empty())
      job_.save(presenter_.table(result), stream.snapshot().graph());
  }

  Job& job_;
  const K& kernel_;
  Presenter<K> presenter_;
};

/// make() builds the kernel from the job's inputs, once the other options are known to be sound.
template <std::invocable Make, hunch::Kernel K = std::invoke_result_t<Make>>
void dispatch(Job& job, const Make& make, std::type_identity_t<Presenter<K>> presenter) {
  job.plan_for(hunch::detail::traits_of<K>());
  const K kernel = make();
  Dispatch<K>(job, kernel, std::move(presenter)).run();
}

}  // namespace cli
