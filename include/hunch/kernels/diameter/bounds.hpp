// Bounds on the diameter, tightened until they meet (Takes and Kosters, 2011; Crescenzi et al.,
// 2013). A vertex is open while it may be an end of a path longer than the goal allows. A search
// from any vertex c bounds the distance between two open ones by the way through c.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/hierarchy/choice.hpp"
#include "hunch/engine/hierarchy/downward_sweep.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/engine/traversal/bit_search.hpp"
#include "hunch/engine/traversal/serial_search.hpp"

namespace hunch::detail {

class DiameterBounds {
 public:
  /// `graph` is symmetric.
  DiameterBounds(const Graph& graph, bool weighted, Rounds& rounds)
      : graph_(graph, weighted, team_of(rounds)),
        lightest_(survey_of(graph).min_weight),
        rounds_(rounds),
        width_(rounds.deterministic() ? 2 : std::max<std::size_t>(2, rounds.workers())),
        searches_(width_),
        batches_(team_of(rounds)),
        sweeps_(team_of(rounds)),
        stretch_(std::max(1.0, (1 + rounds.error(0)) / slack() / slack() * (1 - 0x1p-48))),
        states_(graph.vertex_count()) {
    for (Vertex vertex = 0; vertex < states_.size(); ++vertex) unexplored_ += is_linked(vertex);
  }

  /// False if a limit came first.
  HUNCH_LAZY bool run() {
    if (rounds_.limited()) return false;
    if (unexplored_ == 0) return true;
    // The largest component is likely to hold the longest path, and then spares the others.
    Vertex hub = 0;
    for (Vertex vertex = 0; vertex < states_.size(); ++vertex)
      hub = graph_.out.degree(vertex) > graph_.out.degree(hub) ? vertex : hub;
    bool done = explore(hub);
    for (Vertex vertex = 0; done && vertex < states_.size() && beyond() > longest_; ++vertex) {
      if (is_linked(vertex) && !states_[vertex].explored) done = explore(vertex);
    }
    if (done) unexplored_ = 0;
    return done;
  }

  /// The longest distance found, which is between ends().
  double longest() const { return longest_; }
  std::pair<Vertex, Vertex> ends() const { return ends_; }
  /// No distance is longer, but for the rounding of sums.
  double ceiling() const { return std::max({longest_, closed_ceiling_, open_ceiling_, beyond()}); }
  /// The factor that covers that rounding.
  double slack() const { return graph_.rounding(); }
  /// A ceiling within this has met longest().
  double longest_rounded_up() const { return rounded_up(graph_, longest_, lightest_); }

 private:
  struct State {
    /// On the distance to any open vertex.
    double ceiling = infinity;
    /// Below its eccentricity.
    double floor = 0;
    /// From the most central vertex so far.
    double from_centre = 0;
    bool explored = false;
    bool searched = false;
  };

  bool is_linked(Vertex vertex) const { return graph_.out.degree(vertex) > 0; }
  double beyond() const { return unexplored_ < 2 ? 0 : (unexplored_ - 1.0) * graph_.heaviest; }

  // Small components share a round.
  HUNCH_LAZY bool explore(Vertex start) {
    if (!in_round_ && !rounds_.next()) return false;
    in_round_ = true;
    searches_[0].run(graph_, start);
    members_.clear();
    searches_[0].for_each_reached([&](Vertex vertex) { members_.push_back(vertex); });
    for (const Vertex vertex : members_) states_[vertex].explored = true;
    unexplored_ -= static_cast<Vertex>(members_.size());
    open_ = members_;
    radius_ = infinity;
    learn(searches_[0]);
    close(1);
    for (std::size_t slow = 0; !open_.empty();) {
      if (!in_round_ && !rounds_.next()) return false;
      in_round_ = true;
      const std::size_t before = open_.size();
      // Where all eccentricities are alike, a search closes little but its own source.
      const bool in_bits = slow >= 4 && before > 64 && !graph_.weighted && longest_ < 100 &&
                           BitSearch::fits(graph_.vertex_count(), team_of(rounds_));
      if (!in_bits && slow >= 1 && before > width_ && has_hierarchy()) {
        search_in_lanes();
        close(before);
        // Rounding may have left its sources open, and a plain search closes its own.
        if (before - open_.size() < std::min(before, width_ * sweep_lanes)) slow = 0;
        continue;
      }
      in_bits ? search_in_bits() : search_both_kinds();
      close(before);
      if (!in_bits) slow = before - open_.size() < std::min(16 * width_, before / 8) ? slow + 1 : 0;
    }
    return true;
  }

  // Outlying vertices raise the lower bound, and central ones lower the upper.
  HUNCH_LAZY void search_both_kinds() {
    std::vector<Vertex> sources;
    const auto take = [&](const std::vector<Vertex>& among, bool central) {
      Vertex best = no_vertex;
      std::pair<double, EdgeIndex> most(-infinity, 0);
      for (const Vertex vertex : among) {
        const State& state = states_[vertex];
        const double key = central ? -state.floor : state.ceiling;
        if (key < most.first || state.searched) continue;
        const EdgeIndex degree = graph_.out.degree(vertex);
        const std::pair rank(key, central ? degree : ~degree);
        if (rank > most) best = vertex;
        most = std::max(most, rank);
      }
      if (best == no_vertex) return;
      states_[best].searched = true;
      sources.push_back(best);
    };
    for (std::size_t at = 0; at < width_; ++at) take(at % 2 == 0 ? open_ : members_, at % 2 == 1);
    const auto search = [&](std::size_t at) { searches_[at].run(graph_, sources[at]); };
    team_of(rounds_).for_each(sources.size(), search, members_.size() < 512 ? width_ : 1);
    for (std::size_t at = 0; at < sources.size(); ++at) learn(searches_[at]);
  }

  HUNCH_LAZY void learn(SerialSearch& search) {
    const Vertex source = search.reached().front();
    const double eccentricity = search.farthest();
    states_[source].searched = true;
    work_ += search.take_visited();
    plain_searches_ += members_.size() < states_.size() / 4 ? 0 : 1;
    if (eccentricity > longest_ || ends_.first == no_vertex) {
      longest_ = eccentricity;
      ends_ = {source, search.reached().back()};
    }
    const bool central = eccentricity < radius_;
    radius_ = std::min(radius_, eccentricity);
    for (const Vertex vertex : members_) {
      State& state = states_[vertex];
      const double distance = search.distance(vertex);
      state.floor = std::max({state.floor, distance, eccentricity - distance});
      if (central) state.from_centre = distance;
    }
    double farthest = 0;
    for (const Vertex vertex : open_) farthest = std::max(farthest, search.distance(vertex));
    for (const Vertex vertex : open_)
      states_[vertex].ceiling =
          std::min(states_[vertex].ceiling, search.distance(vertex) + farthest);
  }

  // Puts first the open vertices farthest from the centre, as closing those lowers every ceiling.
  // Returns how many fill a batch of `lanes` for each search.
  HUNCH_LAZY std::size_t line_up(std::size_t lanes) {
    const std::size_t size = std::min(open_.size(), width_ * lanes);
    std::nth_element(open_.begin(), open_.begin() + static_cast<std::ptrdiff_t>(size - 1),
                     open_.end(), [&](Vertex left, Vertex right) {
                       return states_[left].from_centre > states_[right].from_centre;
                     });
    return size;
  }

  // Nothing tells how many searches are to come, so one is built once those so far would have paid.
  HUNCH_LAZY bool has_hierarchy() {
    // A sweep passes over the other components too.
    if (members_.size() < states_.size() / 4) return false;
    if (!hierarchy_ && plain_searches_ >= next_try_) {
      next_try_ = 2 * plain_searches_;
      hierarchy_ = hierarchy_for(graph_, rounds_, static_cast<double>(plain_searches_));
    }
    return hierarchy_ != nullptr;
  }

  HUNCH_LAZY void search_in_lanes() {
    const std::size_t size = line_up(sweep_lanes);
    std::vector<SweptDistances> farthest(Team::range_count(size, sweep_lanes));
    work_ += team_of(rounds_).sum_ranges(
        size, sweep_lanes, [&](std::size_t first, std::size_t last, std::size_t worker) {
          const auto take = [&](Vertex /*top*/, std::span<const SweptDistances> tile) {
            SweptDistances most = farthest[first / sweep_lanes];
            for (const SweptDistances& row : tile) {
              for (std::size_t lane = 0; lane < sweep_lanes; ++lane)
                most[lane] = std::max(most[lane], row[lane] < infinity ? row[lane] : 0);
            }
            farthest[first / sweep_lanes] = most;
          };
          return sweeps_[worker].run(*hierarchy_, forward,
                                     std::span(open_).subspan(first, last - first), take);
        });
    std::pair<double, Vertex> outermost(longest_rounded_up(), no_vertex);
    for (std::size_t at = 0; at < size; ++at) {
      const double eccentricity = farthest[at / sweep_lanes][at % sweep_lanes];
      states_[open_[at]].ceiling = std::min(states_[open_[at]].ceiling, eccentricity);
      outermost = std::max(outermost, {eccentricity, open_[at]});
    }
    if (outermost.second == no_vertex) return;
    searches_[0].run(graph_, outermost.second);
    learn(searches_[0]);
  }

  HUNCH_LAZY void search_in_bits() {
    const std::size_t size = line_up(BitSearch::lanes);
    // For each batch, its depth and a vertex at that depth.
    std::vector<std::pair<double, Vertex>> deepest(Team::range_count(size, BitSearch::lanes));
    work_ += team_of(rounds_).sum_ranges(
        size, BitSearch::lanes, [&](std::size_t first, std::size_t last, std::size_t worker) {
          BitSearch& search = batches_[worker];
          auto& [depth, end] = deepest[first / BitSearch::lanes];
          const auto sources = std::span(open_).subspan(first, last - first);
          for (search.start(graph_, sources, best_vectors()); search.step(); ++depth)
            end = search.level().front().vertex;
          for (const Vertex source : sources)
            states_[source].ceiling = std::min(states_[source].ceiling, depth);
          return search.take_visited();
        });
    const auto [depth, end] = std::ranges::max(deepest);
    if (depth <= longest_) return;
    searches_[0].run(graph_, end);
    learn(searches_[0]);
  }

  HUNCH_LAZY void close(std::size_t open_before) {
    for (std::size_t before = SIZE_MAX; open_.size() < before - (before / 8) && !open_.empty();) {
      before = open_.size();
      double farthest = 0;
      for (const Vertex vertex : open_) farthest = std::max(farthest, states_[vertex].from_centre);
      open_ceiling_ = 0;
      const double enough = std::max(longest_ * stretch_, longest_rounded_up());
      std::erase_if(open_, [&](Vertex vertex) {
        double& ceiling = states_[vertex].ceiling;
        ceiling = std::min(ceiling, states_[vertex].from_centre + farthest);
        const bool closes = ceiling <= enough;
        double& highest = closes ? closed_ceiling_ : open_ceiling_;
        highest = std::max(highest, ceiling);
        return closes;
      });
    }
    if (work_ < 4096 && (!open_.empty() || beyond() > longest_)) return;
    in_round_ = false;
    rounds_.count(std::exchange(work_, 0));
    // The first searches close most, so only the last round tells the forecast.
    const auto left = static_cast<double>(open_.size());
    std::exchange(forecast_, {})
        .end(rounds_, std::max(0.0, static_cast<double>(open_before) - left), left,
             longest_ > 0 ? (ceiling() / longest_) - 1 : left);
  }

  SearchGraph graph_;
  double lightest_;
  Rounds& rounds_;
  /// The searches of one step.
  std::size_t width_;
  std::vector<SerialSearch> searches_;
  PerWorker<BitSearch> batches_;
  PerWorker<DownwardSweep<>> sweeps_;
  SharedHierarchy hierarchy_;
  /// In large components.
  std::size_t plain_searches_ = 0;
  std::size_t next_try_ = 0;
  double stretch_;
  std::vector<State> states_;
  /// Of the component at hand.
  std::vector<Vertex> members_;
  std::vector<Vertex> open_;
  double radius_ = infinity;
  /// The vertices with an edge in the components still to come.
  Vertex unexplored_ = 0;
  double longest_ = 0;
  std::pair<Vertex, Vertex> ends_{no_vertex, no_vertex};
  double closed_ceiling_ = 0;
  double open_ceiling_ = 0;
  bool in_round_ = false;
  EdgeIndex work_ = 0;
  Forecast forecast_;
};

}  // namespace hunch::detail
