// KeepCompressed's experiment: a random half of the vertices at first, a twentieth more in each of
// ten batches, and a query at the start and after each.
#pragma once

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "hunch/stream.hpp"
#include "hunch/tune/methods.hpp"
#include "inputs.hpp"

namespace method_study {

struct Growth {
  Graph first;
  std::vector<hunch::Batch> batches{10};

  explicit Growth(const Graph& graph) {
    const auto turn_of = [](Vertex vertex) {
      return std::max<std::size_t>(hunch::detail::hash(7, vertex) % 20, 9) - 9;
    };
    std::vector<Vertex> number(graph.vertex_count());
    Vertex arrived = 0;
    Vertex known = 0;
    for (std::size_t turn = 0; turn <= batches.size(); ++turn) {
      for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
        if (turn_of(vertex) == turn) number[vertex] = arrived++;
      }
      if (turn == 0) known = arrived;
    }
    std::vector<hunch::Edge> edges;
    for (Vertex source = 0; source < graph.vertex_count(); ++source) {
      for (const Vertex target : graph.out().neighbors(source)) {
        if (!graph.directed() && source > target) continue;
        const std::size_t turn = std::max(turn_of(source), turn_of(target));
        if (turn == 0) {
          edges.push_back({number[source], number[target]});
        } else {
          batches[turn - 1].updates.push_back(
              {hunch::Update::Kind::insert, number[source], number[target]});
        }
      }
    }
    first = hunch::build_graph(edges, {.vertices = known, .directed = graph.directed()});
  }
};

template <hunch::Kernel K>
struct Answered {
  std::vector<hunch::Result<hunch::detail::AnswerOf<K>>> results;
  /// Of everything: the stream's making, its clustering, the updates and the queries.
  double seconds = 0;
  double work = 0;
  K kernel;
  Graph last;

  Answered(const Growth& growth, K given, const hunch::detail::StreamSettings& settings)
      : kernel(std::move(given)) {
    const hunch::detail::Stopwatch clock;
    hunch::detail::Queries<K> stream(growth.first, kernel, settings);
    results.push_back(stream.query());
    for (const hunch::Batch& batch : growth.batches) {
      stream.apply(batch);
      results.push_back(stream.query());
    }
    seconds = clock.seconds();
    for (const auto& result : results) work += static_cast<double>(result.stats.edges_visited);
    kernel = stream.kernel();
    last = stream.snapshot().graph();
  }
};

/// With `Weak`, belief propagation gets nine tenths of the strongest coupling that is sure to have
/// one fixed point.
template <hunch::Kernel K, bool Weak = false>
void measure_streams(const Graph& graph, const Settings& settings) {
  const Graph whole = graph_for(kernel_for<K>(graph), graph);
  const Growth growth(whole);
  K kernel = kernel_for<K>(growth.first);
  if constexpr (Weak) {
    const auto degree = static_cast<double>(hunch::detail::survey_of(whole).max_degree);
    kernel.coupling = std::exp(2 * std::atanh(0.9 / degree));
  }
  std::map<std::string, Answered<K>> baselines;
  for (const Case& tried : settings.cases) {
    hunch::detail::StreamSettings asked{plan_for<K>(tried.solver, settings)};
    const Answered<K>& exact =
        baselines.try_emplace(tried.solver, growth, kernel, asked).first->second;
    hunch::detail::Parameters given(tried.method);
    asked.compression = hunch::detail::parsed<hunch::KeepCompressed>(given);
    const Answered<K> compressed(growth, kernel, asked);
    double least = 1;
    double sum = 0;
    for (std::size_t query = 0; query < exact.results.size(); ++query) {
      const auto& truth = exact.results[query];
      const Graph sized = hunch::build_graph(
          std::vector<hunch::Edge>{}, {.vertices = static_cast<Vertex>(truth.values.size())});
      const double right =
          share_right(exact.kernel.accuracy(sized, compressed.results[query], truth, 0));
      least = std::min(least, right);
      sum += right;
    }
    print(tried, {{"ms", 1e3 * compressed.seconds},
                  {"speed", exact.seconds / compressed.seconds},
                  {"work", exact.work / compressed.work},
                  {"least_accuracy", least},
                  {"accuracy", sum / static_cast<double>(exact.results.size())},
                  {"left", hunch::detail::share(compressed.results.back().stats.reduced->edges,
                                                exact.last.edge_count())}});
  }
}

}  // namespace method_study
