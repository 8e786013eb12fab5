// Bounds on each vertex's eccentricity, tightened until they meet (Takes and Kosters, 2013). A
// search gives every vertex its distance from the source, so the upper bound need only cover the
// vertices that were not searched. It falls as the outermost are (Li and others, 2022).
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/ranking.hpp"
#include "hunch/engine/hierarchy/choice.hpp"
#include "hunch/engine/hierarchy/downward_sweep.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/engine/traversal/bit_search.hpp"

namespace hunch::detail {

class EccentricitySearch {
 public:
  /// `graph` is symmetric.
  EccentricitySearch(const Graph& graph, bool weighted, Rounds& rounds)
      : graph_(graph, weighted, team_of(rounds)),
        lightest_(survey_of(graph).min_weight),
        rounds_(rounds),
        team_(team_of(rounds)),
        width_(rounds.deterministic() ? 2 : std::max<std::size_t>(2, rounds.workers())),
        workers_(team_),
        searches_(width_),
        stretch_((1 + rounds.error(0)) / slack() / slack() * (1 - 0x1p-48)),
        lower_(large_vector(graph.vertex_count(), 0.0)),
        beyond_(large_vector(graph.vertex_count(), infinity)),
        from_centre_(graph.vertex_count()),
        searched_(graph.vertex_count()) {}

  /// Until the goal is met, or a limit comes.
  HUNCH_LAZY void run() {
    if (!rounds_.next()) return;
    // One search of each component comes first, so that a limit finds every vertex bounded.
    std::vector<Vertex> all;
    std::vector<std::pair<std::size_t, std::size_t>> unfinished;
    const auto explore = [&](Vertex start) {
      searches_[0].run(graph_, start);
      const std::size_t first = all.size();
      searches_[0].for_each_reached([&](Vertex vertex) { all.push_back(vertex); });
      members_ = std::span(all).subspan(first);
      radius_ = infinity;
      learn(std::span(searches_).first(1));
      if (members_.size() > 1) unfinished.emplace_back(first, members_.size());
    };
    Vertex hub = 0;
    for (Vertex vertex = 0; vertex < lower_.size(); ++vertex)
      hub = graph_.out.degree(vertex) > graph_.out.degree(hub) ? vertex : hub;
    for (std::size_t turn = 0; all.size() < lower_.size(); ++turn) {
      const Vertex start = turn == 0 ? hub : static_cast<Vertex>(turn - 1);
      if (beyond_[start] == infinity) explore(start);
    }
    for (const auto& [first, size] : unfinished) waiting_ += size;
    for (const auto& [first, size] : unfinished) {
      members_ = std::span(all).subspan(first, size);
      waiting_ -= size;
      if (!finish_component()) return;
    }
    if (in_round_) end_round(0);
  }

  std::vector<double> take_lower() && { return std::move(lower_); }
  /// No distance from the vertex is longer, but for the rounding of sums.
  double upper(Vertex vertex) const { return is_met(vertex) ? lower_[vertex] : beyond_[vertex]; }
  /// The factor that covers that rounding.
  double slack() const { return graph_.rounding(); }

 private:
  /// Small components share a round, until it has visited this many arcs.
  static constexpr EdgeIndex least_work = 4096;

  struct Worker {
    BitSearch bits;
    DownwardSweep<> sweep;
  };

  bool is_met(Vertex vertex) const {
    return beyond_[vertex] <= rounded_up(graph_, lower_[vertex], lightest_);
  }

  HUNCH_LAZY bool finish_component() {
    // A search in bits costs about 20 plain ones, and is no use on a deep graph.
    constexpr std::size_t bits_cost = 20;
    constexpr double most_depth = 100;
    // The first searches find the centre, and close most vertices.
    constexpr std::size_t plain_steps = 3;
    open_.assign(members_.begin(), members_.end());
    radius_ = infinity;
    for (const Vertex vertex : members_) radius_ = searched_[vertex] ? lower_[vertex] : radius_;
    antipode_ = no_vertex;
    turn_ = 0;
    close();
    for (std::size_t step = 0; !open_.empty(); ++step) {
      if (!in_round_ && !rounds_.next()) return false;
      in_round_ = true;
      const std::size_t before = open_.size();
      const bool in_bulk = step >= plain_steps && before > bits_cost * width_;
      if (in_bulk && !graph_.weighted && radius_ < most_depth &&
          BitSearch::fits(graph_.vertex_count(), rounds_.deterministic() ? Team(1) : team_)) {
        search_in_bits();
      } else if (in_bulk && has_hierarchy()) {
        search_in_lanes();
      } else {
        search_plainly();
      }
      close();
      if (work_ >= least_work) end_round(before - open_.size());
    }
    return true;
  }

  void end_round(std::size_t closed) {
    in_round_ = false;
    rounds_.count(std::exchange(work_, 0));
    // The first searches close most, so only the last round tells the forecast.
    const auto left = static_cast<double>(open_.size() + waiting_);
    std::exchange(forecast_, {}).end(rounds_, static_cast<double>(closed), left, left);
  }

  /// The open vertex, or else the member, that is not searched and has the largest key. Of equals
  /// it takes the best linked.
  template <std::invocable<Vertex> Key>
  Vertex best_of(std::span<const Vertex> vertices, const Key& key) const {
    Vertex best = no_vertex;
    double most = -infinity;
    for (const Vertex vertex : vertices) {
      const double own = key(vertex);
      if (own < most || searched_[vertex] != 0) continue;
      if (own > most || graph_.out.degree(vertex) > graph_.out.degree(best)) best = vertex;
      most = own;
    }
    return best;
  }

  // Central vertices lower the upper bounds, and outlying ones raise the lower.
  HUNCH_LAZY Vertex next_source() {
    switch (turn_++ % 4) {
      case 0:
        return best_of(members_, [&](Vertex vertex) { return from_centre_[vertex]; });
      case 2:
        if (antipode_ != no_vertex && searched_[antipode_] == 0) return antipode_;
        [[fallthrough]];
      case 3:
        if (const Vertex any = open_[mix(turn_) % open_.size()]; searched_[any] == 0) return any;
        [[fallthrough]];
      default:
        return best_of(open_, [&](Vertex vertex) { return -lower_[vertex]; });
    }
  }

  HUNCH_LAZY void search_plainly() {
    std::vector<Vertex> sources;
    for (std::size_t at = 0; at < std::min(width_, open_.size()); ++at) {
      const Vertex source = open_.size() <= width_ ? open_[at] : next_source();
      if (source == no_vertex) continue;
      searched_[source] = 1;
      sources.push_back(source);
    }
    const auto search = [&](std::size_t at) { searches_[at].run(graph_, sources[at]); };
    team_.for_each(sources.size(), search, members_.size() < 512 ? width_ : 1);
    learn(std::span(searches_).first(sources.size()));
    if (members_.size() >= lower_.size() / 4) plain_searches_ += sources.size();
  }

  HUNCH_LAZY void learn(std::span<SerialSearch> searches) {
    for (const SerialSearch& search : searches) searched_[search.reached().front()] = 1;
    for (SerialSearch& search : searches) {
      const std::span<const Vertex> reached = search.reached();
      const double eccentricity = search.farthest();
      const auto last = std::find_if(reached.rbegin(), reached.rend(),
                                     [&](Vertex vertex) { return searched_[vertex] == 0; });
      const double farthest = last == reached.rend() ? 0 : search.distance(*last);
      if (eccentricity > lower_[reached.front()]) antipode_ = reached.back();
      const bool central = eccentricity < radius_;
      radius_ = std::min(radius_, eccentricity);
      team_.for_each(members_.size(), [&](std::size_t at) {
        const Vertex vertex = members_[at];
        const double distance = search.distance(vertex);
        lower_[vertex] = std::max({lower_[vertex], distance, eccentricity - distance});
        beyond_[vertex] = std::min(beyond_[vertex], distance + farthest);
        if (central) from_centre_[vertex] = distance;
      });
      work_ += search.take_visited();
    }
  }

  // The way through the centre bounds the distance to every vertex that is not searched.
  HUNCH_LAZY void close() {
    const Largest farthest = team_.sum(members_.size(), [&](std::size_t at) {
      return Largest{searched_[members_[at]] == 0 ? from_centre_[members_[at]] : 0};
    });
    std::erase_if(open_, [&](Vertex vertex) {
      beyond_[vertex] = std::min(beyond_[vertex], from_centre_[vertex] + farthest.value);
      return is_met(vertex) || beyond_[vertex] <= lower_[vertex] * stretch_;
    });
  }

  /// Open vertices from all over, and with what room they leave or half of it, the outermost.
  HUNCH_LAZY std::vector<Vertex> take_sources(std::size_t room, std::size_t least_outer) {
    std::vector<Vertex> sources;
    const std::size_t opens = open_.size() <= room ? open_.size() : room - least_outer;
    for (std::size_t at = 0; at < opens; ++at) {
      sources.push_back(open_[at * open_.size() / opens]);
      searched_[sources.back()] = 1;
    }
    if (opens == open_.size()) return sources;
    const auto outer = best_vertices(
        static_cast<Vertex>(members_.size()), least_outer, team_,
        [&](Vertex at) { return searched_[members_[at]] == 0 ? from_centre_[members_[at]] : -1; });
    for (const Vertex at : outer) {
      if (std::exchange(searched_[members_[at]], 1) == 0) sources.push_back(members_[at]);
    }
    return sources;
  }

  HUNCH_LAZY void search_in_bits() {
    const std::size_t room = width_ * BitSearch::lanes;
    const std::vector<Vertex> sources = take_sources(room, room / 2);
    const auto search_some = [&](std::size_t first, std::size_t last, std::size_t worker) {
      BitSearch& search = workers_[worker].bits;
      const auto some = std::span(sources).subspan(first, last - first);
      std::array<double, BitSearch::lanes> depths{};
      search.start(graph_, some, best_vectors());
      for (double depth = 1; search.step(); ++depth) {
        for (const BitSearch::Arrival arrival : search.level())
          raise_to(lower_[arrival.vertex], depth);
        const auto moving = search.moving();
        for (std::size_t lane = 0; lane < some.size(); ++lane) depths[lane] += moving[lane] ? 1 : 0;
      }
      for (std::size_t lane = 0; lane < some.size(); ++lane) settle(some[lane], depths[lane]);
      return search.take_visited();
    };
    work_ += team_.sum_ranges(sources.size(), BitSearch::lanes, search_some);
  }

  void settle(Vertex source, double eccentricity) {
    raise_to(lower_[source], eccentricity);
    lower(beyond_[source], eccentricity);
  }

  // Nothing tells how many searches are to come, so one is built once those so far would have paid.
  HUNCH_LAZY bool has_hierarchy() {
    // A sweep passes over the other components too.
    if (members_.size() < lower_.size() / 4) return false;
    if (!hierarchy_ && plain_searches_ >= next_try_) {
      next_try_ = 2 * plain_searches_;
      hierarchy_ = hierarchy_for(graph_, rounds_, static_cast<double>(plain_searches_));
    }
    return hierarchy_ != nullptr;
  }

  // The first sweep finds the sources' eccentricities, which the second needs for its bounds.
  HUNCH_LAZY void search_in_lanes() {
    const std::vector<Vertex> sources = take_sources(width_ * sweep_lanes, width_);
    const auto sweep_some = [&](std::size_t first, std::size_t last, std::size_t worker) {
      const auto some = std::span(sources).subspan(first, last - first);
      SweptDistances farthest{};
      const auto measure = [&](Vertex /*top*/, std::span<const SweptDistances> tile) {
        SweptDistances most = farthest;
        for (const SweptDistances& row : tile) {
          for (std::size_t lane = 0; lane < sweep_lanes; ++lane)
            most[lane] = std::max(most[lane], row[lane] < infinity ? row[lane] : 0);
        }
        farthest = most;
      };
      const auto bound = [&](Vertex top, std::span<const SweptDistances> tile) {
        for (const SweptDistances& row : tile) {
          const Vertex vertex = hierarchy_->vertex_at[top++];
          if (row[0] == infinity) continue;
          Interval found;
          for (std::size_t lane = 0; lane < some.size(); ++lane) {
            found.lower = std::max({found.lower, row[lane], farthest[lane] - row[lane]});
            found.upper = std::min(found.upper, farthest[lane] + row[lane]);
          }
          raise_to(lower_[vertex], found.lower);
          lower(beyond_[vertex], found.upper);
        }
      };
      DownwardSweep<>& sweep = workers_[worker].sweep;
      const EdgeIndex visited = sweep.run(*hierarchy_, forward, some, measure);
      return visited + sweep.run(*hierarchy_, forward, some, bound);
    };
    work_ += team_.sum_ranges(sources.size(), sweep_lanes, sweep_some);
  }

  SearchGraph graph_;
  double lightest_;
  Rounds& rounds_;
  const Team& team_;
  /// The searches, or batches, of one step.
  std::size_t width_;
  PerWorker<Worker> workers_;
  std::vector<SerialSearch> searches_;
  double stretch_;
  /// At least the distance from each vertex that was searched.
  std::vector<double> lower_;
  /// At least the distance from each that was not.
  std::vector<double> beyond_;
  /// From the most central vertex so far, whose eccentricity is radius_.
  Buffer<double> from_centre_;
  double radius_ = infinity;
  std::vector<std::uint8_t> searched_;
  /// Of the component at hand.
  std::span<const Vertex> members_;
  std::vector<Vertex> open_;
  /// The farthest vertex from a source whose lower bound was not tight.
  Vertex antipode_ = no_vertex;
  std::size_t turn_ = 0;
  /// The vertices of the components still to come.
  std::size_t waiting_ = 0;
  SharedHierarchy hierarchy_;
  /// In large components.
  std::size_t plain_searches_ = 0;
  std::size_t next_try_ = 0;
  bool in_round_ = true;
  EdgeIndex work_ = 0;
  Forecast forecast_;
};

}  // namespace hunch::detail
