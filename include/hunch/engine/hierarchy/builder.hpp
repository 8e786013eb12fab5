// Builds a contraction hierarchy in rounds. Each removes the vertices that are cheaper to remove
// than all their neighbours, in parallel. The result is the same on any number of threads.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/tally.hpp"
#include "hunch/engine/hierarchy/witness.hpp"
#include "hunch/engine/traversal/serial_search.hpp"

namespace hunch::detail {

/// Roads take up to 300, and a grid by hops 1,200.
inline constexpr double most_visits_for_an_arc = 4000;

struct HierarchyRequest {
  /// See ContractionHierarchy::slack.
  double slack = 0;
  /// It gives up once the arcs that are left are this many times as many as they once were.
  double most_growth = 2;
  /// Or once it expects to visit more than this many.
  double most_visits = infinity;
  /// Or once this says so. Any thread may ask.
  std::function<bool()> interrupted{};
};

struct BuiltHierarchy {
  /// Null if it gave up, and `failure` then says why.
  std::shared_ptr<const ContractionHierarchy> hierarchy{};
  const char* failure = "";
  EdgeIndex edges_visited = 0;
};

HUNCH_LAZY class HierarchyBuilder {
 public:
  HUNCH_COLD HierarchyBuilder(const SearchGraph& graph, const HierarchyRequest& request,
                              const Team& team)
      : graph_(graph),
        request_(request),
        team_(team),
        count_(graph.vertex_count()),
        overlay_(count_, is_symmetric(graph)),
        states_(count_),
        leaving_(count_),
        workers_(team) {}

  HUNCH_COLD BuiltHierarchy build() {
    copy_edges();
    auto fewest_arcs = static_cast<double>(graph_.out.arc_count());
    while (!left_.empty()) {
      const Tally found = rate_vertices();
      const auto arcs = static_cast<double>(found.edges);
      fewest_arcs = std::min(fewest_arcs, arcs);
      // Each vertex costs more than those before it, so this is the least that the rest will.
      const double forecast =
          static_cast<double>(visited_) + (each_cost_ * static_cast<double>(left_.size()));
      if (found.largest > 0 || arcs > (request_.most_growth * fewest_arcs) + few_arcs ||
          forecast > request_.most_visits)
        return {nullptr, "the graph grows dense as its vertices are removed", visited_};
      if (bytes() > available_memory() / 2)
        return {nullptr, "it would not fit in memory", visited_};
      if (!remove_cheapest()) return {nullptr, "a limit came first", visited_};
    }
    return {finished(), "", visited_};
  }

 private:
  // Growth by no more than this says nothing of a graph.
  static constexpr double few_arcs = 4096;
  // A vertex with more pairs of arcs is not rated, but waits until its neighbours have gone.
  static constexpr std::size_t most_rated_pairs = 1 << 12;
  // With more pairs at the cheapest vertex of all, no hierarchy pays.
  static constexpr double most_removed_pairs = 1 << 17;

  // One more shortcut for each arc that goes costs as much as this many levels. Fewer made both the
  // build and the searches slower on roads.
  static constexpr std::uint64_t levels_for_ratio = 16;

  struct State {
    /// Lower is removed sooner. The low bits break ties.
    std::uint64_t key = 0;
    /// Where its shortcuts lie, among those of its range, once it is leaving.
    const Bridge* bridges = nullptr;
    std::uint32_t bridge_count = 0;
    /// The longest chain of removed vertices below it.
    std::uint16_t depth = 0;
    bool is_stale = true;
  };

  struct Worker {
    WitnessSearch witnesses;
    ArcArena arena;
    std::vector<Shortcut> row;
    /// Of each end in `row`; no_vertex for the others.
    std::vector<Vertex> places;
    std::vector<TiedWay> tied_ways;
    EdgeIndex mended = 0;
  };

  HUNCH_APART static bool is_symmetric(const SearchGraph& graph) {
    if (graph.out.targets().data() == graph.in.targets().data()) return true;
    if (!std::ranges::equal(graph.out.targets(), graph.in.targets())) return false;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      if (graph.out.offset(vertex) != graph.in.offset(vertex)) return false;
    }
    for (EdgeIndex arc = 0; graph.weighted && arc < graph.out.arc_count(); ++arc) {
      if (graph.out.weight(arc) != graph.in.weight(arc)) return false;
    }
    return true;
  }

  std::size_t grain() const { return std::clamp<std::size_t>(left_.size() / 64, 4, 1024); }

  HUNCH_COLD std::uint64_t bytes() const {
    std::uint64_t total = 0;
    for (std::size_t at = 0; at < workers_.size(); ++at) {
      total += workers_[at].arena.bytes() + (workers_[at].tied_ways.size() * sizeof(TiedWay)) +
               (std::uint64_t{count_} * 20);
    }
    // The finished arrays are as large again.
    return (2 * total) + (std::uint64_t{count_} * 80);
  }

  // Adds an arc to the row at hand, where one to the same end may be.
  void merge(Worker& worker, Side side, Vertex vertex, Shortcut arc) const {
    Vertex& place = worker.places[arc.end];
    if (place == no_vertex) {
      place = static_cast<Vertex>(worker.row.size());
      return worker.row.push_back(arc);
    }
    Shortcut& kept = worker.row[place];
    if (arc.length < kept.length) std::swap(arc, kept);
    if (side == forward && arc.via != no_vertex && arc.length < kept.length + request_.slack)
      worker.tied_ways.push_back({vertex, arc.end, arc.via});
  }

  void store_row(Worker& worker, Side side, Vertex vertex) {
    for (const Shortcut& arc : worker.row) worker.places[arc.end] = no_vertex;
    overlay_.list(side, vertex).assign(worker.row, worker.arena);
    worker.row.clear();
  }

  HUNCH_APART void copy_edges() {
    for (std::size_t at = 0; at < workers_.size(); ++at)
      workers_[at].places.assign(count_, no_vertex);
    for (Vertex vertex = 0; vertex < count_; ++vertex) left_.push_back(vertex);
    team_.for_ranges(count_, grain(), [&](Vertex first, Vertex last, std::size_t thread) {
      for (Vertex vertex = first; vertex < last; ++vertex) {
        for (const Side side : overlay_.sides()) {
          const Adjacency& edges = side == forward ? graph_.out : graph_.in;
          for (EdgeIndex arc = edges.offset(vertex); arc < edges.offset(vertex + 1); ++arc) {
            const Shortcut edge{graph_.weighted ? edges.weight(arc) : 1, edges.targets()[arc],
                                no_vertex};
            if (edge.end != vertex) merge(workers_[thread], side, vertex, edge);
          }
          store_row(workers_[thread], side, vertex);
        }
      }
    });
  }

  // Few shortcuts for the arcs that go keep the graph sparse, and a small depth keeps it even.
  void rate(Vertex vertex, WitnessSearch& witnesses) {
    const std::size_t ins = overlay_.arcs(backward, vertex).size();
    const std::size_t outs = overlay_.arcs(forward, vertex).size();
    const std::size_t added = ins * outs > most_rated_pairs
                                  ? ins * outs
                                  : witnesses.estimate(overlay_, vertex, request_.slack);
    const std::size_t removed = overlay_.symmetric() ? outs : ins + outs;
    State& state = states_[vertex];
    const std::uint64_t cost =
        (levels_for_ratio * 16 * added / std::max<std::size_t>(1, removed)) + (16 * state.depth);
    state.key = (std::min<std::uint64_t>(cost, UINT32_MAX) << 32) | (vertex * 0x9e3779b1U);
    state.is_stale = false;
  }

  // Returns the arcs that are left, and a largest above 0 if every vertex is too dear.
  HUNCH_APART Tally rate_vertices() {
    const Tally found = team_.sum_ranges(
        left_.size(), grain(), [&](std::size_t first, std::size_t last, std::size_t thread) {
          Tally part;
          for (const Vertex vertex : std::span(left_).subspan(first, last - first)) {
            if (states_[vertex].is_stale) rate(vertex, workers_[thread].witnesses);
            part.edges += overlay_.arcs(forward, vertex).size();
            part.change += is_too_dear(vertex) ? 0 : 1;
          }
          return part;
        });
    return {.edges = found.edges, .largest = found.change == 0 ? 1.0 : 0.0};
  }

  bool is_too_dear(Vertex vertex) const {
    return static_cast<double>(overlay_.arcs(backward, vertex).size()) *
               static_cast<double>(overlay_.arcs(forward, vertex).size()) >
           most_removed_pairs;
  }

  bool is_cheapest_around(Vertex vertex) const {
    for (const Side side : overlay_.sides()) {
      for (const Shortcut& arc : overlay_.arcs(side, vertex)) {
        if (states_[arc.end].key < states_[vertex].key && !is_too_dear(arc.end)) return false;
      }
    }
    return !is_too_dear(vertex);
  }

  // False if it was interrupted.
  HUNCH_APART bool remove_cheapest() {
    team_.for_each(
        left_.size(), [&](std::size_t at) { leaving_[left_[at]] = is_cheapest_around(left_[at]); },
        grain());
    const std::size_t before = removed_.size();
    std::erase_if(left_, [&](Vertex vertex) {
      if (leaving_[vertex] != 0) removed_.push_back(vertex);
      return leaving_[vertex] != 0;
    });
    const auto chosen = std::span(removed_).subspan(before);
    const std::size_t step = std::max<std::size_t>(1, grain() / 4);
    std::vector<std::vector<Bridge>> made(Team::range_count(chosen.size(), step));
    const auto is_interrupted = [&] { return request_.interrupted && request_.interrupted(); };
    team_.for_ranges(
        chosen.size(), step, [&](std::size_t first, std::size_t last, std::size_t thread) {
          if (!is_interrupted())
            find_bridges(chosen.subspan(first, last - first), workers_[thread], made[first / step]);
        });
    if (is_interrupted()) return false;
    team_.for_ranges(left_.size(), grain(),
                     [&](std::size_t first, std::size_t last, std::size_t thread) {
                       for (const Vertex vertex : std::span(left_).subspan(first, last - first)) {
                         for (const Side side : overlay_.sides())
                           mend_row(workers_[thread], side, vertex);
                       }
                     });
    EdgeIndex visited = 0;
    for (std::size_t at = 0; at < workers_.size(); ++at) {
      visited += workers_[at].witnesses.take_visited() + std::exchange(workers_[at].mended, 0);
    }
    visited_ += visited;
    each_cost_ = static_cast<double>(visited) / static_cast<double>(chosen.size());
    return true;
  }

  void find_bridges(std::span<const Vertex> vertices, Worker& worker, std::vector<Bridge>& made) {
    for (const Vertex vertex : vertices) {
      const std::size_t before = made.size();
      worker.witnesses.find_bridges(overlay_, vertex, request_.slack, leaving_.data(), made);
      states_[vertex].bridge_count = static_cast<std::uint32_t>(made.size() - before);
    }
    const Bridge* next = made.data();
    for (const Vertex vertex : vertices)
      states_[vertex].bridges = std::exchange(next, next + states_[vertex].bridge_count);
  }

  // Each vertex takes its own shortcuts from the neighbours that leave, so no list is shared.
  void mend_row(Worker& worker, Side side, Vertex vertex) {
    const auto arcs = overlay_.arcs(side, vertex);
    const auto leaves = [&](const Shortcut& arc) { return leaving_[arc.end] != 0; };
    worker.mended += arcs.size();
    if (std::ranges::none_of(arcs, leaves)) return;
    for (const Shortcut& arc : arcs) {
      if (!leaves(arc)) merge(worker, side, vertex, arc);
    }
    State& state = states_[vertex];
    for (const Shortcut& arc : arcs) {
      if (!leaves(arc)) continue;
      const State& gone = states_[arc.end];
      worker.mended += gone.bridge_count;
      state.depth = std::max<std::uint16_t>(state.depth, gone.depth + 1);
      for (const Bridge& bridge : std::span(gone.bridges, gone.bridge_count)) {
        if (bridge.source == vertex && side == forward)
          merge(worker, side, vertex, {bridge.length, bridge.target, arc.end});
        if (bridge.target == vertex && (side == backward || overlay_.symmetric()))
          merge(worker, side, vertex, {bridge.length, bridge.source, arc.end});
      }
    }
    state.is_stale = true;
    store_row(worker, side, vertex);
  }

  // Each vertex comes after those above it. Depth first, it comes soon after them, so that a sweep
  // finds them in the cache. The top, which every search visits, stays together.
  HUNCH_APART std::vector<Vertex> downward_order() const {
    constexpr Vertex top_share = 64;
    const Vertex top = count_ / top_share;
    std::vector<Vertex> order(removed_.rbegin(), removed_.rbegin() + top);
    std::vector<std::uint8_t> is_top(count_);
    for (const Vertex vertex : order) is_top[vertex] = 1;
    const auto for_each_arc = [&](const auto& visit) {
      for (Vertex vertex = 0; vertex < count_; ++vertex) {
        for (const Side side : overlay_.sides()) {
          for (const Shortcut& arc : overlay_.arcs(side, vertex)) {
            if (is_top[arc.end] == 0) visit(vertex, arc.end);
          }
        }
      }
    };
    std::vector<Vertex> waits_for(count_);
    std::vector<EdgeIndex> offsets(std::size_t{count_} + 2);
    for_each_arc([&](Vertex lower, Vertex upper) {
      ++waits_for[lower];
      ++offsets[std::size_t{upper} + 2];
    });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    std::vector<Vertex> below(offsets.back());
    for_each_arc([&](Vertex lower, Vertex upper) { below[offsets[upper + 1]++] = lower; });
    std::vector<Vertex> ready;
    for (Vertex vertex = count_; vertex-- > 0;) {
      if (waits_for[vertex] == 0 && is_top[vertex] == 0) ready.push_back(vertex);
    }
    while (!ready.empty()) {
      const Vertex vertex = order.emplace_back(ready.back());
      ready.pop_back();
      for (EdgeIndex arc = offsets[vertex]; arc < offsets[vertex + 1]; ++arc) {
        if (--waits_for[below[arc]] == 0) ready.push_back(below[arc]);
      }
    }
    return order;
  }

  // A vertex's lists have stayed as they were when it left.
  HUNCH_APART std::shared_ptr<const ContractionHierarchy> finished() {
    const auto made = std::make_shared<ContractionHierarchy>();
    made->vertex_at = downward_order();
    made->position_of.resize(count_);
    for (Vertex position = 0; position < count_; ++position)
      made->position_of[made->vertex_at[position]] = position;
    made->symmetric = overlay_.symmetric();
    made->whole = graph_.whole;
    made->slack = request_.slack;
    const auto position = [&](Vertex vertex) {
      return vertex == no_vertex ? vertex : made->position_of[vertex];
    };
    for (const Side side : overlay_.sides()) {
      auto& [offsets, arcs] = made->rows[side];
      std::vector<double> longest_rise(count_);
      for (const Vertex vertex : made->vertex_at) {
        double& rise = longest_rise[offsets.size() - 1];
        for (const Shortcut& arc : overlay_.arcs(side, vertex)) {
          arcs.push_back({arc.length, position(arc.end), position(arc.via)});
          rise = std::max(rise, arc.length + longest_rise[arcs.back().end]);
        }
        offsets.push_back(arcs.size());
        made->longest = std::max(made->longest, 2 * rise);
      }
    }
    for (std::size_t at = 0; at < workers_.size(); ++at) {
      for (const auto [source, target, via] : workers_[at].tied_ways)
        made->tied_ways.push_back({position(source), position(target), position(via)});
    }
    std::ranges::sort(made->tied_ways);
    return made;
  }

  SearchGraph graph_;
  const HierarchyRequest& request_;
  Team team_;
  Vertex count_;
  Overlay overlay_;
  std::vector<State> states_;
  std::vector<std::uint8_t> leaving_;
  std::vector<Vertex> left_;
  /// In their order.
  std::vector<Vertex> removed_;
  PerWorker<Worker> workers_;
  EdgeIndex visited_ = 0;
  /// The arcs that the last round visited, for each vertex that it removed.
  double each_cost_ = 0;
};

}  // namespace hunch::detail
