// PageRank on a changing graph. The residuals of the last answer are kept; a change moves only
// those at its two ends, and a query pushes them until their bound, which is about the current
// graph, holds.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "hunch/dynamic/changes.hpp"
#include "hunch/kernels/pagerank.hpp"

namespace hunch::detail {

/// A graph's out-edges, and after them the changes to their weights.
class AmendedArcs {
 public:
  AmendedArcs(const Graph& graph, bool weighted)
      : base_(graph, weighted),
        base_count_(graph.vertex_count()),
        list_of_(base_count_, 0),
        lists_(1) {}

  void grow(Vertex count) { list_of_.resize(count, 0); }
  void amend(Vertex source, Vertex target, double change) {
    if (list_of_[source] == 0) {
      list_of_[source] = static_cast<Vertex>(lists_.size());
      lists_.emplace_back();
    }
    List& list = lists_[list_of_[source]];
    list.links.push_back({target, change});
    list.cancelled += change < 0 ? -2 * change : 0;
    ++size_;
  }
  EdgeIndex size() const { return size_; }

  EdgeIndex degree(Vertex vertex) const {
    return (vertex < base_count_ ? base_.degree(vertex) : 0) +
           lists_[list_of_[vertex]].links.size();
  }
  void expect(Vertex vertex) const {
    if (vertex < base_count_) base_.expect(vertex);
    prefetch(lists_[list_of_[vertex]].links.data());
  }
  double gross(Vertex vertex, double net) const { return net + lists_[list_of_[vertex]].cancelled; }

  template <std::invocable<Vertex, double> Visit, std::invocable<Vertex> Ahead>
  void for_each(Vertex vertex, const Visit& visit, const Ahead& ahead) const {
    if (vertex < base_count_) base_.for_each(vertex, visit, ahead);
    for (const Link link : lists_[list_of_[vertex]].links) visit(link.vertex, link.weight);
  }

 private:
  struct List {
    std::vector<Link> links;
    double cancelled = 0;
  };

  StaticArcs base_;
  Vertex base_count_;
  /// The first list is the empty one.
  std::vector<Vertex> list_of_;
  std::vector<List> lists_;
  EdgeIndex size_ = 0;
};

class RankTracker {
 public:
  /// Out-weights are kept by adding changes, which is exact only for whole numbers.
  static bool can_track(const PageRank& kernel, const Graph& graph) {
    return graph.vertex_count() > 0 && (!kernel.weighted || has_whole_weights(graph));
  }

  RankTracker(PageRank kernel, const Graph& graph, const std::vector<double>& ranks, Rounds& rounds)
      : kernel_(std::move(kernel)),
        graph_(graph),
        weighted_(kernel_.weighted && graph.weighted()),
        count_(graph.vertex_count()),
        arcs_(graph, weighted_),
        pushes_(kernel_.model(graph, team_of(rounds)),
                rounds.deterministic() ? Team(1) : team_of(rounds)) {
    pushes_.start_from(ranks, rounds);
  }
  RankTracker(const RankTracker&) = delete;
  RankTracker& operator=(const RankTracker&) = delete;
  ~RankTracker() = default;

  /// False if the tracker is of no more use: the changes are too many, or their weights unfit.
  bool follow(const ChangeRun& changes, Vertex count) {
    if (arcs_.size() + changes.size() > 1024 + (graph_.out().arc_count() / 16)) return false;
    count_ = count;
    arcs_.grow(count);
    pushes_.grow(count);
    const auto weight_of = [&](double weight) {
      return std::isnan(weight) ? 0 : (weighted_ ? weight : 1);
    };
    for (const Change& change : changes) {
      if (weighted_ && (!is_whole(change.after) || change.after < 0)) return false;
      const double difference = weight_of(change.after) - weight_of(change.before);
      if (difference == 0) continue;
      amend(change.source(), change.target(), difference);
      if (!graph_.directed() && change.source() != change.target())
        amend(change.target(), change.source(), difference);
    }
    return true;
  }

  /// Near the last answer, as a start for another method.
  std::vector<double> values() const { return pushes_.values(); }

  Solution<Values<double>> settle(Rounds& rounds) {
    const Guarantee guarantee =
        pushes_.settle(arcs_, count_ + arcs_.size(), rounds.error(), rounds);
    return {{pushes_.values()}, guarantee, guarantee.bound <= rounds.error()};
  }

 private:
  void amend(Vertex source, Vertex target, double difference) {
    arcs_.amend(source, target, difference);
    pushes_.change_arc(source, target, difference);
  }

  /// The model borrows its teleport weights.
  PageRank kernel_;
  Graph graph_;
  bool weighted_;
  Vertex count_;
  AmendedArcs arcs_;
  RankPushes pushes_;
};

}  // namespace hunch::detail
