// A graph under updates, as a repair reads it: the adjacency lists of a base graph, and for each
// vertex a chain of the changes to its list. An update costs one link at each end.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/tracker.hpp"

namespace hunch::detail {

/// The weights that a kernel is known to accept. Any other needs a run, which checks the graph.
struct WeightRange {
  double least = -infinity;
  double most = infinity;
};

HUNCH_LAZY class BasicLiveGraph {
 public:
  /// The lists of `base` are sorted, with no repeats. With no `weights`, every edge weighs 1.
  HUNCH_COLD BasicLiveGraph(const Graph& base, std::optional<WeightRange> weights, Flow flow,
                            const Rounds& rounds)
      : base_(base),
        weights_(base.weighted() ? weights : std::nullopt),
        both_ways_(flow == Flow::both && base.directed()),
        count_(base.vertex_count()),
        sides_{Side{base.out(), {}}, Side{in_edges(rounds, base), {}}} {
    const EdgeIndex size = base.out().arc_count() + count_;
    budget_ = least_allowance + (size / repair_cost);
    most_links_ = std::min<EdgeIndex>(least_allowance + (size / size_over_links), UINT32_MAX / 2);
  }

  const Graph& base() const { return base_; }
  Vertex vertex_count() const { return count_; }
  bool weighted() const { return weights_.has_value(); }
  /// Whether an edge also carries values from its target to its source.
  bool is_two_way() const { return both_ways_ || !base_.directed(); }

  /// False if a run on the whole graph would now be cheaper, or is needed to check a weight.
  HUNCH_APART bool follow(std::span<const EdgeChange> changes, Vertex vertices) {
    if (links_.size() + (2 * changes.size()) > most_links_ ||
        change_cost * (waiting_.size() + changes.size()) > budget_)
      return false;
    count_ = vertices;
    make_room();
    has_repeats_ = has_repeats_ || !waiting_.empty();
    for (EdgeChange change : changes) {
      if (!weighted() && change.before) change.before = 1;
      if (!weighted() && change.after) change.after = 1;
      if (weights_ && change.after &&
          (*change.after < weights_->least || *change.after > weights_->most))
        return false;
      if (change.before == change.after) continue;
      link(side(false), change.source, change.target, change.after);
      if (base_.directed() || change.source != change.target)
        link(side(true), change.target, change.source, change.after);
      waiting_.push_back(change);
    }
    return true;
  }

  /// What changed since the last call, each edge once. The work is counted from here.
  HUNCH_APART std::span<const EdgeChange> take_changes() {
    make_room();
    taken_.clear();
    taken_.swap(waiting_);
    if (std::exchange(has_repeats_, false)) join_repeats();
    work_ = 0;
    return taken_;
  }

  EdgeIndex work() const { return work_; }
  void spend(EdgeIndex work) { work_ += work; }
  /// Whether the repair has cost so much that it should give way to a run.
  bool is_exhausted() const { return work_ > budget_; }

  /// How many edges the base has for any_edge().
  EdgeIndex base_degree(Vertex vertex, bool inward) const {
    if (vertex >= base_.vertex_count()) return 0;
    return sides_[inward ? 1 : 0].edges.degree(vertex) +
           (both_ways_ ? sides_[inward ? 0 : 1].edges.degree(vertex) : 0);
  }
  /// Asks for the start of the vertex's lists, which are about to be read.
  void expect(Vertex vertex, bool inward) const {
    const Adjacency& edges = sides_[inward ? 1 : 0].edges;
    if (vertex < edges.vertex_count()) prefetch(edges.neighbors(vertex).data());
  }

  /// Calls stops(neighbor, weight) for the edges that bring values to `vertex`, or take them from
  /// it, until one returns true. It must not call this in turn.
  template <std::predicate<Vertex, double> Stops>
  bool any_edge(Vertex vertex, bool inward, const Stops& stops) {
    work_ += vertex_cost;
    for (int turn = 0; turn < (both_ways_ ? 2 : 1); ++turn, inward = !inward) {
      if (any_of(side(inward), vertex, stops)) return true;
    }
    return false;
  }
  template <std::invocable<Vertex, double> Visit>
  void for_each_edge(Vertex vertex, bool inward, const Visit& visit) {
    any_edge(vertex, inward, [&](Vertex other, double weight) {
      visit(other, weight);
      return false;
    });
  }

 private:
  /// A repair is serial and misses the cache. With a budget of the graph's size over this, one that
  /// gives up has cost under a third of the copy and the run that follow it.
  static constexpr EdgeIndex repair_cost = 20;
  /// In arcs, as is the budget.
  static constexpr EdgeIndex vertex_cost = 8;
  static constexpr EdgeIndex change_cost = 16;
  /// The links then take as many bytes as the base's targets.
  static constexpr EdgeIndex size_over_links = 4;
  /// Below this, both a repair and a run take no time to speak of.
  static constexpr EdgeIndex least_allowance = 4096;

  struct Link {
    Vertex other = 0;
    /// The vertex's change before this one, or 0.
    std::uint32_t older = 0;
    /// Infinite for an edge that was removed: the weights of a graph are finite.
    double weight = 0;
  };
  struct Side {
    Adjacency edges;
    std::vector<std::uint32_t> newest;
  };

  std::span<Side> stored_sides() { return std::span(sides_).first(base_.directed() ? 2 : 1); }
  Side& side(bool inward) { return sides_[inward && base_.directed() ? 1 : 0]; }

  /// Not before it is needed: a stream of large batches drops each LiveGraph unused.
  HUNCH_APART void make_room() {
    if (links_.empty()) {
      links_.reserve(most_links_ + 1);
      links_.emplace_back();
      for (Side& side : stored_sides()) reserve_large(side.newest, count_);
    }
    for (Side& side : stored_sides()) side.newest.resize(count_);
  }

  void link(Side& side, Vertex vertex, Vertex other, std::optional<double> weight) {
    const auto place = static_cast<std::uint32_t>(links_.size());
    links_.push_back({other, std::exchange(side.newest[vertex], place), weight.value_or(infinity)});
  }

  HUNCH_APART void join_repeats() {
    std::vector<std::tuple<Vertex, Vertex, std::size_t>> order;
    order.reserve(taken_.size());
    for (const EdgeChange& change : taken_)
      order.emplace_back(change.source, change.target, order.size());
    std::ranges::sort(order);
    std::vector<EdgeChange> joined;
    for (const auto& [source, target, turn] : order) {
      if (!joined.empty() && joined.back().source == source && joined.back().target == target) {
        joined.back().after = taken_[turn].after;
      } else {
        joined.push_back(taken_[turn]);
      }
    }
    taken_ = std::move(joined);
  }

  /// Lists a chain's last change to each edge, by neighbour, and leaves only those in the chain.
  HUNCH_APART void read_chain(std::uint32_t& newest) {
    chain_.clear();
    for (std::uint32_t at = newest; at != 0; at = links_[at].older)
      chain_.push_back((std::uint64_t{links_[at].other} << 32) | ~at);
    work_ += chain_.size();
    std::ranges::sort(chain_);
    const auto repeats =
        std::ranges::unique(chain_, {}, [](std::uint64_t key) { return key >> 32; });
    if (repeats.empty()) return;
    chain_.erase(repeats.begin(), repeats.end());
    newest = 0;
    for (const std::uint64_t key : chain_)
      links_[place_of(key)].older = std::exchange(newest, place_of(key));
  }
  static std::uint32_t place_of(std::uint64_t key) { return ~static_cast<std::uint32_t>(key); }

  template <std::predicate<Vertex, double> Stops>
  [[gnu::always_inline]] bool any_of(Side& side, Vertex vertex, const Stops& stops) {
    const bool is_old = vertex < side.edges.vertex_count();
    const EdgeIndex first = is_old ? side.edges.offset(vertex) : 0;
    const EdgeIndex last = is_old ? side.edges.offset(vertex + 1) : 0;
    const Vertex* const ends = side.edges.targets().data();
    std::span<const std::uint64_t> changes;
    if (side.newest[vertex] != 0) {
      read_chain(side.newest[vertex]);
      changes = chain_;
    }
    bool stopped = false;
    EdgeIndex arc = first;
    while (!stopped && (arc < last || !changes.empty())) {
      Link edge{arc < last ? ends[arc] : no_vertex, 0, 1};
      if (!changes.empty() && (changes.front() >> 32) <= edge.other) {
        arc += (changes.front() >> 32) == edge.other ? 1 : 0;
        edge = links_[place_of(changes.front())];
        changes = changes.subspan(1);
        if (!is_finite(edge.weight)) continue;
      } else {
        if (weighted()) edge.weight = side.edges.weight(arc);
        ++arc;
      }
      stopped = stops(edge.other, edge.weight);
    }
    work_ += arc - first;
    return stopped;
  }

  Graph base_;
  std::optional<WeightRange> weights_;
  bool both_ways_;
  Vertex count_;
  /// Out and in. An undirected graph has all its changes in the first.
  std::array<Side, 2> sides_;
  std::vector<Link> links_;
  std::vector<std::uint64_t> chain_;
  std::vector<EdgeChange> waiting_;
  std::vector<EdgeChange> taken_;
  bool has_repeats_ = false;
  EdgeIndex most_links_ = 0;
  EdgeIndex budget_ = 0;
  EdgeIndex work_ = 0;
};
using LiveGraph = BasicLiveGraph<>;

}  // namespace hunch::detail
