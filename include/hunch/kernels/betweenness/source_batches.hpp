// Adds up the dependencies of many sources, some in each round. Each thread has searches of its
// own.
#pragma once

#include <algorithm>
#include <atomic>
#include <numeric>
#include <span>
#include <thread>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/graph/transpose.hpp"
#include "hunch/kernels/betweenness/batched_brandes.hpp"
#include "hunch/kernels/betweenness/brandes.hpp"
#include "hunch/kernels/betweenness/buckets.hpp"
#include "hunch/kernels/betweenness/path_dag.hpp"
#include "hunch/kernels/betweenness/scored_items.hpp"
#include "hunch/kernels/betweenness/tree_centrality.hpp"
#include "hunch/kernels/betweenness/twins.hpp"

namespace hunch::detail {

class SourceBatches {
 public:
  HUNCH_LAZY SourceBatches(const Graph& graph, const ScoredItems& items, const Reaches& stands_for,
                           Rounds& rounds)
      : graph_(graph),
        items_(items),
        stands_for_(stands_for),
        rounds_(rounds),
        workers_(team_of(rounds)) {
    if (!stands_for.to.empty()) reached_.resize(graph.vertex_count());
    open_edges(rounds, {.graph = graph});
    // Searches on a mesh meet at different depths, and so share nothing; such a graph has no hub.
    const double memory = static_cast<double>(graph.vertex_count()) * BatchedBrandes::bytes *
                          static_cast<double>(rounds.deterministic() ? 64 : rounds.workers());
    if (items.is_plain() && survey_of(graph).max_degree > 16 &&
        memory < static_cast<double>(available_memory()) / 3)
      together_ = BatchedBrandes::lanes;
  }

  /// Returns how many of the sources it took. With `twins`, each searches for its own. With
  /// `buckets`, it halts once the rounded scores stop moving.
  HUNCH_LAZY HUNCH_COLD std::size_t run(std::span<const Vertex> sources,
                                        const Twins* twins = nullptr, std::size_t buckets = 0) {
    twins_ = twins;
    ScoreBuckets rounded(buckets);
    // Small at first, to meet a deadline on a large graph; fixed if the run is deterministic.
    const std::size_t least =
        std::max<std::size_t>(16, rounds_.deterministic() ? 0 : together_ * rounds_.workers());
    std::size_t done = 0;
    for (Forecast forecast; done < sources.size() && !halted_ && rounds_.next();) {
      const std::size_t size =
          std::min(sources.size() - done, std::clamp(done, least, (buckets > 0 ? 2 : 16) * least));
      take(sources.subspan(done, size));
      done += size;
      const auto left = static_cast<double>(sources.size() - done);
      forecast.end(rounds_, static_cast<double>(size), left, left);
      halted_ =
          buckets > 0 && rounded.settled(std::span<const double>(total()).first(items_.size()));
    }
    return done;
  }

  bool complete() const { return complete_; }
  bool halted() const { return halted_; }

  /// A score for each item. On the core of a peeled graph there follows what reaches each vertex
  /// from the rest, and then what it reaches.
  HUNCH_LAZY std::vector<double> total() const {
    std::vector<double> sum(items_.size() + reached_.size());
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      const Worker& worker = workers_[index];
      for (std::size_t item = 0; item < worker.scores.size(); ++item)
        sum[item] += worker.scores[item];
      for (std::size_t vertex = 0; vertex < worker.reachers.size(); ++vertex)
        sum[items_.size() + vertex] += worker.reachers[vertex];
    }
    sum.insert(sum.end(), reached_.begin(), reached_.end());
    if (twins_ == nullptr || reached_.empty()) return sum;
    twins_->share(std::span(sum).subspan(items_.size(), reached_.size()));
    for (Vertex vertex = 0; vertex < reached_.size(); ++vertex)
      sum[items_.size() + reached_.size() + vertex] = reached_[twins_->first(vertex)];
    return sum;
  }

 private:
  struct Worker {
    Brandes single;
    BatchedBrandes batched;
    PathDag by_arcs;
    Buffer<double> scores;
    Buffer<double> reachers;
  };

  // A deterministic run adds to one total, in the order of the sources.
  HUNCH_LAZY void take(std::span<const Vertex> batch) {
    const RoundEdges& edges = rounds_.edges();
    complete_ = complete_ && edges.complete;
    const Adjacency sampled = edges.complete ? Adjacency() : transpose(edges.in, team_of(rounds_));
    const Adjacency& out = edges.complete ? graph_.out() : sampled;
    SearchGraph searched = items_.graph();
    searched.out = out;
    const bool in_turn = rounds_.deterministic();
    std::atomic<std::size_t> turn{0};
    std::atomic<bool> failed{false};
    rounds_.count(team_of(rounds_).in_order().sum_ranges(
        batch.size(), together_, [&](std::size_t first, std::size_t last, std::size_t thread) {
          Worker& worker = workers_[thread];
          const auto add_in_turn = [&](const auto& add) {
            while (in_turn && turn != first && !failed) std::this_thread::yield();
            if (!failed) add(allocated(in_turn ? workers_[0] : worker));
          };
          try {
            const auto sources = batch.subspan(first, last - first);
            const bool done =
                sources.size() > 1 && worker.batched.search(out, edges.in, stands_for_.to, sources);
            if (done) add_in_turn([&](Worker& into) { add(worker.batched, sources, into); });
            for (const Vertex source : sources.first(done ? 0 : sources.size())) {
              if (items_.is_plain()) {
                worker.single.search(out, edges.in, stands_for_.to, source);
                add_in_turn([&](Worker& into) { add(worker.single, into); });
                continue;
              }
              worker.by_arcs.search(searched, source);
              worker.by_arcs.gather_dependencies(stands_for_.to);
              add_in_turn([&](Worker& into) { add_with_edges(worker.by_arcs, into); });
            }
          } catch (...) {
            failed = true;
            throw;
          }
          turn = last;
          return worker.single.take_visited() + worker.batched.take_visited() +
                 worker.by_arcs.take_visited();
        }));
  }

  Worker& allocated(Worker& worker) const {
    if (!worker.scores.empty()) return worker;
    worker.scores = zeroed<double>(items_.size());
    worker.reachers = zeroed<double>(reached_.size());
    return worker;
  }

  double weight_of(Vertex source) const {
    return (reached_.empty() ? 1 : stands_for_.from[source]) *
           (twins_ == nullptr ? 1 : twins_->size(source));
  }

  HUNCH_LAZY void add_with_edges(const PathDag& search, Worker& into) {
    add(search, into);
    if (!items_.has_edges()) return;
    search.for_each_arc_dependency(
        [&](EdgeIndex arc, double dependency) { into.scores[items_.item_of(arc)] += dependency; });
  }

  template <class Search>
    requires std::same_as<Search, Brandes> || std::same_as<Search, PathDag>
  void add(const Search& search, Worker& into) {
    const Vertex source = search.reached().front();
    const double weight = weight_of(source);
    search.for_each_dependency(
        [scores = into.scores.data(), weight](Vertex vertex, double dependency) {
          scores[vertex] += weight * dependency;
        });
    if (reached_.empty()) return;
    double reached = 0;
    for (const Vertex vertex : search.reached().subspan(1)) {
      into.reachers[vertex] += weight;
      reached += stands_for_.to[vertex];
    }
    reached_[source] = reached;
  }

  HUNCH_LAZY void add(const BatchedBrandes& search, std::span<const Vertex> sources, Worker& into) {
    BatchedBrandes::Row weights{};
    BatchedBrandes::Row reached{};
    std::ranges::transform(sources, weights.begin(),
                           [&](Vertex source) { return weight_of(source); });
    for (const Vertex vertex : search.reached()) {
      into.scores[vertex] += std::inner_product(weights.begin(), weights.end(),
                                                search.dependencies(vertex).begin(), 0.0);
      if (reached_.empty()) continue;
      double reachers = 0;
      for (std::size_t lane = 0; lane < sources.size(); ++lane) {
        const double counts =
            ((search.reached_by(vertex) >> lane) & 1) != 0 && sources[lane] != vertex ? 1 : 0;
        reachers += counts * weights[lane];
        reached[lane] += counts * stands_for_.to[vertex];
      }
      into.reachers[vertex] += reachers;
    }
    for (std::size_t lane = 0; lane < sources.size() && !reached_.empty(); ++lane)
      reached_[sources[lane]] = reached[lane];
  }

  const Graph& graph_;
  const ScoredItems& items_;
  const Reaches& stands_for_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
  std::vector<double> reached_;
  /// The sources that one search takes.
  std::size_t together_ = 1;
  const Twins* twins_ = nullptr;
  bool complete_ = true;
  bool halted_ = false;
};

}  // namespace hunch::detail
