// PageRank on a changing graph. The residuals of the last answer are kept; a change moves only
// those at its two ends, and a query pushes them until their bound, which is about the current
// graph, holds.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/tracker.hpp"

#include "hunch/kernels/pagerank/local_repair.hpp"

namespace hunch::detail {

/// A graph's out-edges, and after them the changes to their weights.
class AmendedArcs {
 public:
  AmendedArcs(const Graph& graph, bool weighted)
      : base_(graph, weighted),
        base_count_(graph.vertex_count()),
        list_of_(base_count_, 0),
        lists_(1) {}

  HUNCH_LAZY void grow(Vertex count) { list_of_.resize(count, 0); }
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

HUNCH_LAZY class RankTracker final : public Tracker<Values<double>> {
 public:
  RankTracker(const RankModel& model, const std::vector<double>& ranks, Rounds& rounds)
      : teleport_(model.teleport.begin(), model.teleport.end()),
        graph_(model.graph),
        weighted_(model.weighted),
        count_(model.count()),
        arcs_(graph_, weighted_),
        pushes_({graph_, model.damping, weighted_, model.source, teleport_, model.teleport_scale},
                rounds.deterministic() ? Team(1) : team_of(rounds)) {
    pushes_.start_from(ranks, rounds);
    pushes_.survey_first();
  }

  bool follow(std::span<const EdgeChange> changes, Vertex count) override {
    if (arcs_.size() + changes.size() > 1024 + (graph_.out().arc_count() / 16)) return false;
    count_ = count;
    arcs_.grow(count);
    pushes_.grow(count);
    const auto weight_of = [&](std::optional<double> weight) {
      return weight ? (weighted_ ? *weight : 1) : 0;
    };
    for (const auto& [source, target, before, after] : changes) {
      const double weight = weight_of(after);
      if (!(weight >= 0 && weight < 0x1p31) || weight != std::trunc(weight)) return false;
      const double difference = weight - weight_of(before);
      if (difference == 0) continue;
      amend(source, target, difference);
      if (!graph_.directed() && source != target) amend(target, source, difference);
    }
    return true;
  }

  Values<double> last() const override { return {pushes_.values()}; }

  Solution<Values<double>> settle(Rounds& rounds) override {
    const Guarantee guarantee =
        pushes_.repair(arcs_, count_ + arcs_.size(), rounds.error(), rounds);
    return {{pushes_.values()}, guarantee, guarantee.bound <= rounds.error()};
  }

 private:
  void amend(Vertex source, Vertex target, double difference) {
    arcs_.amend(source, target, difference);
    pushes_.change_arc(source, target, difference);
  }

  std::vector<double> teleport_;
  Graph graph_;
  bool weighted_;
  Vertex count_;
  AmendedArcs arcs_;
  RepairedRanks pushes_;
};

}  // namespace hunch::detail
