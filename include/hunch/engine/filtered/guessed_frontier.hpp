// A frontier under an EdgeRule. Only the vertices that changed are active. Between supersteps they
// push along their kept edges, and so owe the others; a superstep pays that, and chooses anew.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/search/frontier.hpp"

namespace hunch::detail {

template <Pushes P>
  requires HasInfluence<P>
class GuessedFrontier {
 public:
  using Value = typename P::Value;

  GuessedFrontier(Gatherer<P>& gatherer, std::vector<Value>& values, Rounds& rounds)
      : gatherer_(gatherer),
        values_(values),
        rounds_(rounds),
        // Which edges stay depends on the order of the pushes.
        team_(rounds.deterministic() ? Team(1) : team_of(rounds)),
        marks_{zeroed<std::uint8_t>(gatherer.graph().out().arc_count()),
               zeroed<std::uint8_t>(gatherer.both_ways() ? gatherer.graph().out().arc_count() : 0)},
        queued_(zeroed<std::uint8_t>(values.size())),
        owes_(values.size()),
        found_(team_) {}

  /// True if the rule, and no limit, ended it.
  bool run(bool cold) {
    open_edges(rounds_, {.graph = gatherer_.graph(), .monotone = true, .pushes = true});
    const Buffer<Vertex> first = first_frontier(gatherer_, values_, cold, false, rounds_);
    frontier_.assign(first.begin(), first.end());
    while (!complete()) {
      if (!rounds_.next()) return false;
      const RoundEdges& edges = rounds_.edges();
      for (const Vertex vertex : frontier_) {
        queued_[vertex] = 0;
        if (!owes_[vertex]) owing_.push_back(vertex);
        owes_[vertex] = true;
      }
      if (edges.complete) {
        frontier_ = std::exchange(owing_, {});
        for (const Vertex vertex : frontier_) owes_[vertex] = false;
      }
      push(edges.rule, edges.complete);
      if (rounds_.end(static_cast<double>(frontier_.size()))) break;
    }
    return true;
  }

  /// Whether every value has been offered along every edge.
  bool complete() const { return frontier_.empty() && owing_.empty(); }

 private:
  /// An arc that no superstep has met is in the first sample or not.
  enum Mark : std::uint8_t { unmet, dropped, kept };

  void push(const EdgeRule* rule, bool superstep) {
    const P& program = gatherer_.program();
    sent_.reset(frontier_.size());
    team_.for_each(frontier_.size(), [&](std::size_t at) { sent_[at] = values_[frontier_[at]]; });
    const auto push_some = [&](std::size_t first, std::size_t last, std::size_t worker) {
      EdgeIndex visited = 0;
      for (std::size_t at = first; at < last; ++at) {
        const Vertex vertex = frontier_[at];
        const auto follows = [&](std::size_t side, EdgeIndex arc, Vertex target, const Edge& edge) {
          std::uint8_t& mark = marks_[side][arc];
          if (!superstep && (mark == unmet ? !rule->is_drawn(vertex, target) : mark == dropped))
            return false;
          ++visited;
          if (!superstep || rule == nullptr) return true;
          const Value held = load(values_[target]);
          const auto offer = program.gather(sent_[at], edge);
          mark = rule->keeps({vertex, target, edge.weight}, program.influence(held, offer, offer))
                     ? kept
                     : dropped;
          return true;
        };
        push_from(gatherer_, values_.data(), vertex, sent_[at], follows, [&](Vertex target) {
          if (load(queued_[target]) == 0 && exchange(queued_[target], 1) == 0)
            found_[worker].push_back(target);
        });
      }
      return visited;
    };
    rounds_.count(team_.sum_ranges(frontier_.size(), 256, push_some));
    take_found(found_, frontier_);
  }

  Gatherer<P>& gatherer_;
  std::vector<Value>& values_;
  Rounds& rounds_;
  Team team_;
  std::array<Buffer<std::uint8_t>, 2> marks_;
  Buffer<std::uint8_t> queued_;
  std::vector<bool> owes_;
  Buffer<Value> sent_;
  std::vector<Vertex> frontier_;
  std::vector<Vertex> owing_;
  PerWorker<std::vector<Vertex>> found_;
};

}  // namespace hunch::detail
