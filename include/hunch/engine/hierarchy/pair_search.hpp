// A pair's distance and paths, from two searches that only rise in a hierarchy.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/hierarchy/hierarchy.hpp"
#include "hunch/engine/traversal/small_search.hpp"

namespace hunch::detail {

class PairSearch {
 public:
  /// Infinite if there is no path. With a `slack`, which must not be above the hierarchy's, it goes
  /// on until it has seen every path that is less than so much longer.
  HUNCH_APART double distance(const ContractionHierarchy& hierarchy, Vertex source, Vertex target,
                              double slack = 0) {
    ends_ = {hierarchy.position_of[source], hierarchy.position_of[target]};
    for (const Side side : {forward, backward}) {
      searches_[side].start(hierarchy.vertex_count(), ends_[side]);
      settled_[side].clear();
    }
    best_ = infinity;
    slack_ = slack;
    while (true) {
      const Side side =
          searches_[forward].radius() <= searches_[backward].radius() ? forward : backward;
      SmallSearch& search = searches_[side];
      if (!(search.radius() < best_ + slack)) return best_;
      const Vertex at = search.settle();
      if (at == no_vertex) continue;
      const double here = search.distance(at);
      if (here + searches_[opposite(side)].distance(at) < best_) {
        best_ = here + searches_[opposite(side)].distance(at);
        top_ = at;
      }
      // A shorter way that comes down to it shows that no shortest path rises through it.
      bool is_stalled = false;
      for (const Shortcut& arc : hierarchy.rising(opposite(side))[at])
        is_stalled |= search.distance(arc.end) + arc.length + slack < here;
      const auto arcs = hierarchy.rising(side)[at];
      visited_ += arcs.size();
      if (is_stalled) continue;
      settled_[side].push_back(at);
      for (const Shortcut& arc : arcs) search.offer(arc.end, here + arc.length);
    }
  }

  /// The vertices of a shortest path of the last pair, which must have one. Along edges of no
  /// length, it may come to a vertex twice.
  HUNCH_APART std::vector<Vertex> path(const ContractionHierarchy& hierarchy) {
    std::array<std::vector<Vertex>, 2> halves;
    for (const Side side : {forward, backward}) {
      std::vector<Vertex>& half = halves[side] = {top_};
      const SmallSearch& search = searches_[side];
      // A vertex was settled after the one that it was reached from.
      for (auto from = settled_[side].rbegin(); half.back() != ends_[side]; ++from) {
        for (const Shortcut& arc : hierarchy.rising(side)[*from]) {
          if (arc.end != half.back() ||
              search.distance(*from) + arc.length != search.distance(arc.end))
            continue;
          half.push_back(*from);
          break;
        }
      }
    }
    std::vector<Vertex> ahead(halves[backward].rbegin(), halves[backward].rend());
    ahead.insert(ahead.end(), halves[forward].begin() + 1, halves[forward].end());
    std::vector<Vertex> path;
    for (Vertex at = no_vertex; !ahead.empty();) {
      const Vertex via = at == no_vertex ? at : hierarchy.find(at, ahead.back())->via;
      if (via != no_vertex) {
        ahead.push_back(via);
        continue;
      }
      path.push_back(hierarchy.vertex_at[at = ahead.back()]);
      ahead.pop_back();
    }
    return path;
  }

  /// Appends every vertex that lies on a path of the last pair within its slack, and perhaps a few
  /// more. `marks` is 0 at every vertex, and becomes 1 at those.
  HUNCH_APART void find_tied(const ContractionHierarchy& hierarchy, std::uint8_t* marks,
                             std::vector<Vertex>& found) {
    const auto mark = [&](Vertex position) {
      const Vertex vertex = hierarchy.vertex_at[position];
      if (std::exchange(marks[vertex], 1) == 0) found.push_back(vertex);
    };
    const auto is_marked = [&](Vertex position) {
      return marks[hierarchy.vertex_at[position]] != 0;
    };
    opened_.resize(hierarchy.arc_count());
    ++turn_;
    for (const Vertex top : searches_[forward].reached()) {
      if (searches_[forward].distance(top) + searches_[backward].distance(top) < best_ + slack_)
        mark(top);
    }
    for (const Side side : {forward, backward}) {
      const SmallSearch& search = searches_[side];
      // From the top down, so that an arc's upper end is judged first.
      std::ranges::sort(settled_[side]);
      for (const Vertex at : settled_[side]) {
        for (const Shortcut& arc : hierarchy.rising(side)[at]) {
          if (!(search.distance(at) + arc.length < search.distance(arc.end) + slack_) ||
              !is_marked(arc.end))
            continue;
          mark(at);
          waiting_.push_back(side == forward ? Span{at, arc.end, &arc} : Span{arc.end, at, &arc});
        }
      }
    }
    while (!waiting_.empty()) {
      const auto [source, target, arc] = waiting_.back();
      waiting_.pop_back();
      if (std::exchange(opened_[index_of(hierarchy, source, target, arc)], turn_) == turn_)
        continue;
      const auto open = [&, source = source, target = target, arc = arc](Vertex via) {
        const Shortcut* const first = hierarchy.find(source, via);
        const Shortcut* const second = hierarchy.find(via, target);
        if (!(first->length + second->length < arc->length + slack_)) return;
        mark(via);
        waiting_.insert(waiting_.end(), {{source, via, first}, {via, target, second}});
        visited_ += 2;
      };
      if (arc->via != no_vertex) open(arc->via);
      for (auto way = std::ranges::lower_bound(hierarchy.tied_ways, TiedWay{source, target, 0});
           way != hierarchy.tied_ways.end() && way->source == source && way->target == target;
           ++way)
        open(way->via);
    }
  }

  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 private:
  struct Span {
    Vertex source;
    Vertex target;
    const Shortcut* arc;
  };

  // Those that rise come first.
  static std::size_t index_of(const ContractionHierarchy& hierarchy, Vertex source, Vertex target,
                              const Shortcut* arc) {
    const Side side = source > target ? forward : backward;
    return static_cast<std::size_t>(arc - hierarchy.rising(side).arcs.data()) +
           (side == forward ? 0 : hierarchy.rising(forward).arcs.size());
  }

  std::array<SmallSearch, 2> searches_;
  /// Those that were not stalled, in their order.
  std::array<std::vector<Vertex>, 2> settled_;
  std::array<Vertex, 2> ends_{};
  Vertex top_ = no_vertex;
  double best_ = infinity;
  double slack_ = 0;
  std::vector<Span> waiting_;
  /// For each arc, the last turn at which it was opened.
  std::vector<std::uint64_t> opened_;
  std::uint64_t turn_ = 0;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
