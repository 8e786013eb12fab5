// Kusum et al.'s transformations T1 to T6, chosen for all vertices at once. Each takes only what
// earlier ones left unchanged, and ties between neighbours go by a hash, so none interfere.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/shortcuts.hpp"

namespace hunch::detail {

class Transformations {
 public:
  Transformations(const Graph& graph, const ReduceContext& context, EdgeIndex hub_degree,
                  EdgeIndex merging_degree)
      : graph_(graph),
        team_(context.threads),
        out_(graph.out()),
        in_(graph.in(context.threads)),
        seed_(context.seed),
        hub_degree_(hub_degree),
        merging_degree_(merging_degree),
        join_(context.needs.traits.family == Family::monotone ? context.needs.traits.join
                                                              : Join::equal),
        is_monotone_(context.needs.traits.family == Family::monotone),
        weighted_(context.needs.weighted),
        pinned_(pinned_vertices(graph, context.needs)),
        leader_(each_alone(graph.vertex_count())),
        fates_(team_.filled(graph.vertex_count(), Fate::kept)),
        link_weights_(joins_weights() ? graph.vertex_count() : 0) {
    if (!weighted_ || !graph.weighted() || !joins_weights() || out_.arc_count() == 0) return;
    sign_ = context.needs.traits.merge == Merge::widest ? 1 : -1;
    for (std::size_t at = 0; at < 256; ++at)
      worths_.push_back(sign_ * out_.weight(hash(seed_, at) % out_.arc_count()));
    std::ranges::sort(worths_);
  }

  /// Applies transformation `number`, to as many vertices as leaves about `keep` of the edges.
  /// False once that share is reached.
  HUNCH_LAZY bool apply(std::size_t number, double keep) {
    const double before = kept_share();
    if (before <= keep) return false;
    attempt(number, 1);
    const double after = kept_share();
    if (after >= keep) return true;
    attempt(number, (before - keep) / (before - after));
    return false;
  }

  /// The arcs that T5 drops. No transformation may follow.
  HUNCH_LAZY ArcMasks take_shortcuts() {
    if (!shortcuts_) return {};
    ArcMasks masks = shortcuts_->masks([&](Vertex vertex) { return drawn(5, vertex); });
    shortcuts_.reset();
    visited_ += 2 * out_.arc_count();
    return masks;
  }

  /// Whether an edge that is no shortcut stays, perhaps moved to the leaders of its ends; its
  /// weight then changes.
  HUNCH_LAZY bool keeps(Edge& edge) const {
    const Vertex source = edge.source;
    const Vertex target = edge.target;
    if (!changed_[source] && !changed_[target]) return !is_thinned(edge);
    if (leader_[source] == no_vertex || leader_[target] == no_vertex ||
        leader_[source] == leader_[target])
      return false;
    if (join_ == Join::infinite) return false;
    if (join_ == Join::equal) return true;
    // An edge out of a merged vertex would start a path that the graph does not have.
    if (changed_[source] && graph_.directed()) return false;
    const auto [low, high] = std::minmax(source, target);
    for (const Vertex end : {low, high}) {
      if (changed_[end]) edge.weight = joined(edge.weight, link_weights_[end]);
    }
    return true;
  }

  bool joins_weights() const { return join_ != Join::equal && join_ != Join::infinite; }
  bool thins() const { return shares_[6] > 0; }
  std::vector<Vertex> leaders() const { return large_copy(leader_); }
  EdgeIndex visited() const { return visited_; }

 private:
  enum class Fate : std::uint8_t { kept, source, sink, bypassed, coalesced, anchor };

  double joined(double first, double second) const {
    if (join_ == Join::sum) return first + second;
    return join_ == Join::min ? std::min(first, second) : std::max(first, second);
  }

  bool drawn(std::size_t number, Vertex vertex) const {
    return shares_[number] >= 1 || Random(seed_ + number, vertex).unit() < shares_[number];
  }
  bool is_free(Vertex vertex) const { return fates_[vertex] == Fate::kept && !pinned_[vertex]; }

  HUNCH_LAZY bool repeats_another(const Edge& edge) const {
    return (changed_[edge.source] || changed_[edge.target]) && survey_of(graph_).sorted &&
           std::ranges::binary_search(out_.neighbors(leader_[edge.source]), leader_[edge.target]);
  }

  // Estimated from a fixed sample of the arcs.
  HUNCH_LAZY double kept_share() const {
    const EdgeIndex arcs = out_.arc_count();
    const EdgeIndex size = std::min<EdgeIndex>(arcs, 8192);
    const EdgeIndex kept = team_.sum(
        size,
        [&](EdgeIndex index) {
          const EdgeIndex arc = size == arcs ? index : hash(seed_, index) % arcs;
          Vertex source = 0;
          for (Vertex step = std::bit_floor(out_.vertex_count()); step > 0; step /= 2) {
            if (source + step < out_.vertex_count() && out_.offset(source + step) <= arc)
              source += step;
          }
          Edge edge{source, out_.targets()[arc], out_.weight(arc)};
          return static_cast<EdgeIndex>(!is_shortcut(edge) && keeps(edge) &&
                                        !repeats_another(edge));
        },
        1024);
    return size == 0 ? 0 : static_cast<double>(kept) / static_cast<double>(size);
  }

  HUNCH_LAZY void attempt(std::size_t number, double share) {
    shares_[number] = share;
    if (number == 5 && !shortcuts_)
      visited_ += shortcuts_.emplace(graph_, changed_, team_).visited();
    if (number == 6 && is_monotone_ && worths_.empty() && best_sources_.empty()) {
      best_sources_ = best_neighbors(in_, out_);
      if (graph_.directed()) best_targets_ = best_neighbors(out_, in_);
    }
    if (number >= 5) return;
    const auto fate = static_cast<Fate>(number);
    const Vertex count = graph_.vertex_count();
    team_.for_each(count, [&](Vertex vertex) {
      if (fates_[vertex] != fate) return;
      fates_[vertex] = Fate::kept;
      leader_[vertex] = vertex;
    });
    std::vector<Vertex> next = large_copy(leader_);
    team_.for_each(
        count,
        [&](Vertex vertex) {
          if (is_free(vertex) && (fate == Fate::coalesced || drawn(number, vertex)))
            next[vertex] = new_leader(fate, vertex);
        },
        2048);
    changed_ = Bitmap(count);
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      if (next[vertex] != leader_[vertex]) fates_[vertex] = fate;
      if (next[vertex] != vertex) changed_.set(vertex);
    }
    leader_ = std::move(next);
    if (fate == Fate::bypassed) anchor_bypasses();
  }

  HUNCH_LAZY Vertex new_leader(Fate fate, Vertex vertex) {
    // An undirected graph has no sources or sinks but its isolated vertices and its leaves.
    if (fate == Fate::source) return in_.degree(vertex) == 0 ? no_vertex : vertex;
    if (fate == Fate::sink)
      return out_.degree(vertex) <= (graph_.directed() ? 0 : 1) ? no_vertex : vertex;
    const Vertex leader = fate == Fate::bypassed ? bypass(vertex) : coalesce(vertex);
    if (leader != vertex && joins_weights()) {
      out_.for_each_edge(vertex, [&](Vertex target, double weight) {
        if (target == leader) link_weights_[vertex] = weighted_ ? weight : 1;
      });
    }
    return leader;
  }

  bool is_link(Vertex vertex) const {
    return in_.degree(vertex) == out_.degree(vertex) &&
           out_.degree(vertex) == (graph_.directed() ? 1 : 2);
  }

  // T3 is a merge into the vertex's one successor.
  HUNCH_LAZY Vertex bypass(Vertex vertex) const {
    if (!is_link(vertex)) return vertex;
    const Vertex before = in_.neighbors(vertex).front();
    const Vertex after = out_.neighbors(vertex).back();
    for (const Vertex other : {before, after}) {
      const bool rival =
          is_link(other) && is_free(other) && hash(seed_, other) >= hash(seed_, vertex);
      if (other == vertex || changed_before(other, Fate::bypassed) || rival) return vertex;
    }
    return after;
  }

  bool changed_before(Vertex vertex, Fate fate) const {
    return fates_[vertex] != Fate::kept && fates_[vertex] < fate;
  }

  void anchor_bypasses() {
    std::replace(fates_.begin(), fates_.end(), Fate::anchor, Fate::kept);
    for (Vertex vertex = 0; vertex < fates_.size(); ++vertex) {
      if (fates_[vertex] == Fate::bypassed)
        fates_[in_.neighbors(vertex).front()] = fates_[leader_[vertex]] = Fate::anchor;
    }
  }

  bool coalesces(Vertex vertex) const {
    return in_.degree(vertex) > merging_degree_ && leader_[vertex] == vertex && drawn(4, vertex);
  }

  // T4: a hub takes all its in-neighbours, but for such hubs. One that two want goes to the first.
  Vertex coalesce(Vertex vertex) {
    if (coalesces(vertex)) return vertex;
    fetch_add(visited_, out_.degree(vertex));
    for (const Vertex target : out_.neighbors(vertex)) {
      if (coalesces(target)) return target;
    }
    return vertex;
  }

  HUNCH_LAZY bool is_shortcut(const Edge& edge) const {
    return shortcuts_ && shortcuts_->contains(edge.source, edge.target,
                                              [&](Vertex vertex) { return drawn(5, vertex); });
  }

  // A vertex that T6 cut off from a search would take all that lies behind it into phase two. So
  // where no weight tells good edges from bad, each keeps the one to its busiest neighbour.
  HUNCH_LAZY Buffer<Vertex> best_neighbors(const Adjacency& side, const Adjacency& back) {
    Buffer<Vertex> best(side.vertex_count());
    const auto choose = [&](Vertex vertex) {
      EdgeIndex most = 0;
      best[vertex] = no_vertex;
      for (const Vertex other : side.neighbors(vertex)) {
        if (back.degree(other) <= most || other == vertex || changed_[other]) continue;
        most = back.degree(other);
        best[vertex] = other;
      }
    };
    team_.for_each(side.vertex_count(), choose, sweep_grain(side));
    visited_ += side.arc_count();
    return best;
  }

  // T6: the more in-edges a hub has, the more of them go; for paths, the worst first.
  bool is_thinned(const Edge& edge) const {
    if (shares_[6] == 0) return false;
    const Vertex source = edge.source;
    const Vertex target = edge.target;
    const EdgeIndex degree =
        graph_.directed() ? in_.degree(target) : std::max(in_.degree(source), in_.degree(target));
    if (degree <= hub_degree_) return false;
    const double share =
        shares_[6] * (1 - (static_cast<double>(hub_degree_) / static_cast<double>(degree)));
    const bool is_drawn = worths_.empty() ? edge_draw(graph_, seed_, source, target) < share
                                          : is_among_worst(edge, share);
    if (!is_drawn || best_sources_.empty()) return is_drawn;
    return best_sources_[target] != source &&
           (graph_.directed() ? best_targets_ : best_sources_)[source] != target;
  }

  // Two of the sampled weights settle most edges. Equal weights go by a draw.
  bool is_among_worst(const Edge& edge, double share) const {
    const double worth = sign_ * edge.weight;
    const double rank = share * static_cast<double>(worths_.size() + 1);
    const auto at = static_cast<std::size_t>(rank);
    if (at > 0 && worth < worths_[std::min(at, worths_.size()) - 1]) return true;
    if (at < worths_.size() && worth > worths_[at]) return false;
    const auto equal = std::ranges::equal_range(worths_, worth);
    return static_cast<double>(equal.begin() - worths_.begin()) +
               (edge_draw(graph_, seed_, edge.source, edge.target) *
                static_cast<double>(equal.size() + 1)) <
           rank;
  }

  const Graph& graph_;
  Team team_;
  const Adjacency& out_;
  const Adjacency& in_;
  std::uint64_t seed_;
  EdgeIndex hub_degree_;
  EdgeIndex merging_degree_;
  /// For a kernel of paths: a sorted sample of the weights times `sign_`, so the worst come first.
  std::vector<double> worths_;
  double sign_ = 1;
  Join join_;
  bool is_monotone_;
  bool weighted_;
  Bitmap pinned_;
  std::vector<Vertex> leader_;
  Buffer<Fate> fates_;
  /// The weight of the edge from a merged vertex to its leader.
  Buffer<double> link_weights_;
  /// For T6: the other end of each vertex's best in-edge and, if the graph is directed, out-edge.
  Buffer<Vertex> best_sources_;
  Buffer<Vertex> best_targets_;
  Bitmap changed_{graph_.vertex_count()};
  std::optional<Shortcuts> shortcuts_;
  /// For each transformation by its number, the share of the vertices or edges that it may take.
  std::array<double, 7> shares_{};
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
