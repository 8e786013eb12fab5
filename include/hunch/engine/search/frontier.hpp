// Monotone vertex programs, in which only changed vertices are sent on.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/gather.hpp"

namespace hunch::detail {

/// Threads can improve its values at once, and neighbours read them as they are.
template <class P>
concept Pushes = Combines<P> && LockFree<typename P::Value> && !HasSend<P> && !HasBeforeRound<P>;

/// Offers `value` along each edge of `vertex` for which follows(side, arc, neighbor, edge), and
/// calls improved(neighbor). Returns the vertex's edges.
template <Pushes P, std::predicate<std::size_t, EdgeIndex, Vertex, const Edge&> Follows,
          std::invocable<Vertex> Improved>
EdgeIndex push_from(const Gatherer<P>& gatherer, typename P::Value* values, Vertex vertex,
                    typename P::Value value, const Follows& follows, const Improved& improved) {
  const P& program = gatherer.program();
  const bool weighted = gatherer.traits().weights;
  EdgeIndex visited = 0;
  for (std::size_t side = 0; side < (gatherer.both_ways() ? 2U : 1U); ++side) {
    const Adjacency& edges = side == 0 ? gatherer.graph().out() : gatherer.graph().in();
    visited += edges.degree(vertex);
    EdgeIndex arc = edges.offset(vertex);
    edges.for_each_edge(vertex, [&, values, value](Vertex target, double weight) {
      const Edge edge{gatherer.named(vertex), gatherer.named(target), weighted ? weight : 1};
      if (!follows(side, arc++, target, edge)) return;
      const auto message = program.gather(value, edge);
      for (auto before = load(values[target]);;) {
        if constexpr (HasHedgedOffer<P>) {
          if (gatherer.calls().improves(target, before, program.hedged_offer(value, edge)) == 0)
            return;
        }
        const typename P::Value after = program.apply(edge.target, before, message);
        if (gatherer.change(before, after) == 0) return;
        if (replace(values[target], before, after)) return improved(target);
      }
    });
  }
  return visited;
}

/// Makes one list of those that the workers found, and empties theirs.
HUNCH_APART inline void take_found(PerWorker<std::vector<Vertex>>& found,
                                   std::vector<Vertex>& frontier) {
  frontier.clear();
  for (std::size_t worker = 0; worker < found.size(); ++worker) {
    frontier.insert(frontier.end(), found[worker].begin(), found[worker].end());
    found[worker].clear();
  }
}

/// The vertices that must be sent on first. From a start with known `affected` vertices, those
/// pull once and the ones that change are it; otherwise, all that have something to send. The
/// values are `cold` if they are the initial ones. With `skip_blank` and no word from the program,
/// those that hold identity() are left out.
template <Pushes P>
Buffer<Vertex> first_frontier(Gatherer<P>& gatherer, std::vector<typename P::Value>& values,
                              bool cold, bool skip_blank, Rounds& rounds) {
  const P& program = gatherer.program();
  const Team& team = team_of(rounds);
  const auto count = static_cast<Vertex>(values.size());
  if (const auto starts = gatherer.start_vertices(); starts && cold) {
    Buffer<Vertex> listed(starts->size());
    std::copy(starts->begin(), starts->end(), listed.begin());
    std::sort(listed.begin(), listed.end());
    listed.shrink(
        static_cast<std::size_t>(std::unique(listed.begin(), listed.end()) - listed.begin()));
    return listed;
  }
  if (cold || state_of(rounds).affected == nullptr) {
    return team.select(count, [&](Vertex vertex) -> bool {
      if constexpr (HasActive<P>) return program.active(gatherer.named(vertex), values[vertex]);
      return !skip_blank || !gatherer.calls().is_blank(values[vertex]);
    });
  }
  const RoundEdges all = gatherer.all_edges(rounds);
  const SharedArray<Vertex>& affected = *state_of(rounds).affected;
  // In place, a correction also reaches the vertices that pull after it.
  const bool in_place = !rounds.deterministic();
  Buffer<typename P::Value> other(affected.size());
  rounds.count(team.sum(
      affected.size(),
      [&](std::size_t index) {
        const Vertex vertex = affected[index];
        const auto before = load(values[vertex]);
        const auto after = gatherer.template next<true>(all, values.data(), vertex, before, 0);
        other[index] = in_place ? before : after;
        if (in_place && gatherer.change(before, after) != 0) store(values[vertex], after);
        return all.in.degree(vertex);
      },
      1024));
  const auto changed = team.select(affected.size(), [&](std::size_t index) {
    const auto& held = values[affected[index]];
    return (in_place ? gatherer.change(other[index], held) : gatherer.change(held, other[index])) !=
           0;
  });
  Buffer<Vertex> frontier(changed.size());
  team.for_each(changed.size(), [&](std::size_t at) {
    frontier[at] = affected[changed[at]];
    if (!in_place) values[frontier[at]] = other[changed[at]];
  });
  return frontier;
}

template <Pushes P>
class FrontierRounds {
 public:
  using Value = typename P::Value;

  HUNCH_COLD FrontierRounds(Gatherer<P>& gatherer, std::vector<Value>& values, Rounds& rounds)
      : gatherer_(gatherer),
        values_(values),
        rounds_(rounds),
        team_(team_of(rounds)),
        queued_(team_.filled<std::uint8_t>(values.size(), 0)),
        found_(team_) {}

  /// Sends `first` on, and all that it improves. True once nothing is left.
  HUNCH_APART bool run(std::span<const Vertex> first) {
    frontier_.assign(first.begin(), first.end());
    const Adjacency& out = gatherer_.graph().out();
    while (!frontier_.empty() && rounds_.next()) {
      const EdgeIndex edges =
          team_.sum(frontier_.size(), [&](std::size_t at) { return out.degree(frontier_[at]); });
      if (pull_parts * edges > out.arc_count() && !rounds_.deterministic()) {
        pull();
      } else {
        push(edges);
      }
      take_found(found_, frontier_);
      rounds_.end(static_cast<double>(frontier_.size()));
    }
    return frontier_.empty();
  }

 private:
  /// A pull needs no atomic exchange, which pays once one in so many of the edges is in play.
  static constexpr EdgeIndex pull_parts = 3;
  /// Enough to hide the cost of handing out a task.
  static constexpr EdgeIndex task_arcs = 2048;

  // It sends the values that the round began with, so the outcome is the same in any order.
  void push(EdgeIndex edges) {
    sent_.reset(frontier_.size());
    team_.for_each(frontier_.size(), [&](std::size_t at) {
      sent_[at] = values_[frontier_[at]];
      queued_[frontier_[at]] = 0;
    });
    const std::size_t grain = 1 + (task_arcs * frontier_.size() / (edges + 1));
    rounds_.count(team_.sum_ranges(
        frontier_.size(), grain, [&](std::size_t first, std::size_t last, std::size_t worker) {
          EdgeIndex visited = 0;
          for (std::size_t at = first; at < last; ++at) {
            visited += push_from(
                gatherer_, values_.data(), frontier_[at], sent_[at],
                [](const auto&... /*arc*/) { return true; },
                [&](Vertex target) {
                  if (load(queued_[target]) == 0 && exchange(queued_[target], 1) == 0)
                    found_[worker].push_back(target);
                });
          }
          return visited;
        }));
  }

  void pull() {
    const RoundEdges all = gatherer_.all_edges(rounds_);
    rounds_.count(all.in.arc_count() + all.out.arc_count());
    team_.for_ranges(all.in.vertex_count(), sweep_grain(all.in),
                     [&](Vertex first, Vertex last, std::size_t worker) {
                       for (Vertex vertex = first; vertex < last; ++vertex) {
                         queued_[vertex] = 0;
                         const Value before = load(values_[vertex]);
                         const Value after = gatherer_.template next<true>(all, values_.data(),
                                                                           vertex, before, worker);
                         if (gatherer_.change(before, after) == 0) continue;
                         store(values_[vertex], after);
                         found_[worker].push_back(vertex);
                       }
                     });
  }

  Gatherer<P>& gatherer_;
  std::vector<Value>& values_;
  Rounds& rounds_;
  Team team_;
  Buffer<std::uint8_t> queued_;
  Buffer<Value> sent_;
  std::vector<Vertex> frontier_;
  PerWorker<std::vector<Vertex>> found_;
};

}  // namespace hunch::detail
