// What only the library can time, in pairs whose ratio is the figure.
// Usage: library_calls LARGE.hunch MEDIUM.hunch ROADS.hunch [Google Benchmark's options]
#include <benchmark/benchmark.h>

#include <iostream>
#include <vector>

#include "hunch/filter/graphguess.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/stream.hpp"
#include "open_graph.hpp"

namespace {

using hunch::Graph;
using hunch::Vertex;

/// The second synchronous round of PageRank, on a sample of the edges.
void round_on_share(benchmark::State& state, const Graph& graph, double share) {
  for ([[maybe_unused]] auto iteration : state) {
    std::vector<double> ends;
    hunch::run(graph, hunch::PageRank{},
               hunch::GraphGuess{.sigma = share, .mode = hunch::GraphGuess::Mode::sp},
               hunch::MaxRounds{2},
               hunch::OnProgress{[&](const hunch::Progress& now) { ends.push_back(now.seconds); }});
    state.SetIterationTime(ends.back() - ends.front());
  }
}

void hundred_sources(benchmark::State& state, const Graph& graph, bool reduced) {
  for ([[maybe_unused]] auto iteration : state) {
    const auto reduction =
        reduced ? hunch::reduce(graph, hunch::ShortestPaths{}, hunch::LosslessReduction{})
                : hunch::Reduction{};
    for (std::uint64_t index = 0; index < 100; ++index) {
      const hunch::ShortestPaths kernel{
          static_cast<Vertex>(hunch::detail::hash(1, index) % graph.vertex_count())};
      benchmark::DoNotOptimize(reduced ? hunch::run(graph, kernel, reduction)
                                       : hunch::run(graph, kernel));
    }
  }
}

std::vector<hunch::Edge> edges_of(const Graph& graph) {
  std::vector<hunch::Edge> edges;
  for (Vertex source = 0; source < graph.vertex_count(); ++source) {
    for (const Vertex target : graph.out().neighbors(source)) {
      if (graph.directed() || source <= target) edges.push_back({source, target});
    }
  }
  return edges;
}

/// Half removals of edges, and half insertions between the ends of two, so that hubs take their
/// share; or else between any two of `scattered` vertices.
hunch::Batch random_batch(const std::vector<hunch::Edge>& edges, std::size_t size, Vertex scattered,
                          hunch::detail::Random& random) {
  const auto any_end = [&](Vertex hunch::Edge::* end) {
    return scattered > 0 ? static_cast<Vertex>(random.below(scattered))
                         : edges[random.below(edges.size())].*end;
  };
  hunch::Batch batch;
  while (batch.updates.size() < size) {
    const hunch::Edge edge = edges[random.below(edges.size())];
    batch.updates.push_back({hunch::Update::Kind::remove, edge.source, edge.target});
    batch.updates.push_back({hunch::Update::Kind::insert, any_end(&hunch::Edge::source),
                             any_end(&hunch::Edge::target)});
  }
  return batch;
}

void build(benchmark::State& state, const Graph& graph, bool solve) {
  const auto edges = edges_of(graph);
  for ([[maybe_unused]] auto iteration : state) {
    const Graph built =
        hunch::build_graph(edges, {.vertices = graph.vertex_count(), .directed = graph.directed()});
    if (solve)
      benchmark::DoNotOptimize(hunch::run(built, hunch::PageRank{}, hunch::MaxError{1e-4}));
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(edges.size()));
}

void update(benchmark::State& state, const Graph& graph, bool solve, std::size_t size,
            bool scattered) {
  const auto edges = edges_of(graph);
  hunch::detail::Random random(1);
  hunch::Stream stream(hunch::detail::as_unweighted(graph, hunch::detail::Team()),
                       hunch::PageRank{}, hunch::MaxError{1e-4});
  if (solve) stream.query();
  for ([[maybe_unused]] auto iteration : state) {
    state.PauseTiming();
    const hunch::Batch batch =
        random_batch(edges, size, scattered ? graph.vertex_count() : 0, random);
    state.ResumeTiming();
    stream.apply(batch);
    if (solve) benchmark::DoNotOptimize(stream.query());
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(size));
}

}  // namespace

int main(int count, char** arguments) {
  benchmark::Initialize(&count, arguments);
  if (count != 4) {
    std::cerr << "usage: library_calls LARGE.hunch MEDIUM.hunch ROADS.hunch\n";
    return 2;
  }
  const Graph large = open_graph(arguments[1]);
  const Graph medium = open_graph(arguments[2]);
  const Graph roads = open_graph(arguments[3]);
  benchmark::RegisterBenchmark("round/full", round_on_share, large, 1.0)
      ->UseManualTime()
      ->Iterations(2);
  benchmark::RegisterBenchmark("round/sampled", round_on_share, large, 0.3)
      ->UseManualTime()
      ->Iterations(2);
  benchmark::RegisterBenchmark("sources/exact", hundred_sources, roads, false)
      ->UseRealTime()
      ->Iterations(3);
  benchmark::RegisterBenchmark("sources/lossless", hundred_sources, roads, true)
      ->UseRealTime()
      ->Iterations(3);
  benchmark::RegisterBenchmark("edges/build", build, medium, false)->UseRealTime()->Iterations(3);
  benchmark::RegisterBenchmark("edges/update", update, medium, false, 100000, false)
      ->UseRealTime()
      ->Iterations(100);
  benchmark::RegisterBenchmark("ranks/build", build, medium, true)->UseRealTime()->Iterations(3);
  benchmark::RegisterBenchmark("ranks/update", update, medium, true, medium.edge_count() / 1000,
                               false)
      ->UseRealTime()
      ->Iterations(20);
  benchmark::RegisterBenchmark("ranks/few", update, medium, true, 100, false)
      ->UseRealTime()
      ->Iterations(100);
  benchmark::RegisterBenchmark("ranks/scattered", update, medium, true, 100, true)
      ->UseRealTime()
      ->Iterations(20);
  benchmark::RunSpecifiedBenchmarks();
}
