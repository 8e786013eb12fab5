// PageRank by deferred delivery. Each vertex has a residual, the change that its edges have yet to
// deliver; it is pushed only while above the mean for an edge. The residuals are the certificate.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/pagerank/model.hpp"

namespace hunch::detail {

/// The out-edges of a static graph, as RankPushes reads them.
class StaticArcs {
 public:
  StaticArcs(const Graph& graph, bool weighted)
      : out_(graph.out()), weighted_(weighted && graph.weighted()) {}

  EdgeIndex degree(Vertex vertex) const { return out_.degree(vertex); }
  void expect(Vertex vertex) const { prefetch(out_.neighbors(vertex).data()); }

  /// The weights that for_each gives, without their signs; `net` is their sum.
  static double gross(Vertex /*vertex*/, double net) { return net; }

  /// Calls visit(target, weight), after ahead(a later target).
  template <std::invocable<Vertex, double> Visit, std::invocable<Vertex> Ahead>
  void for_each(Vertex vertex, const Visit visit, const Ahead ahead) const {
    if (weighted_) return out_.for_each_edge(vertex, visit);
    const auto ends = out_.neighbors(vertex);
    constexpr std::size_t distance = 24;
    std::size_t at = 0;
    for (const Vertex target : ends.first(std::min(distance, ends.size()))) ahead(target);
    for (; at + distance < ends.size(); ++at) {
      ahead(ends[at + distance]);
      visit(ends[at], 1);
    }
    for (; at < ends.size(); ++at) visit(ends[at], 1);
  }

 private:
  Adjacency out_;
  bool weighted_;
};

template <class A>
concept OutArcs = requires(const A& arcs) {
  { arcs.degree(Vertex{}) } -> std::same_as<EdgeIndex>;
};

/// x[v] = share * spread, and the residual is base * teleport[v] + inflow - x[v].
class RankPushes {
 public:
  /// A few workers each add to an inflow array of their own, with no atomic exchange.
  RankPushes(const RankModel& model, const Team& team)
      : model_(model), team_(team), lanes_(team.size() <= most_lanes ? team.size() : 1) {}

  /// From zero. With a source, only the vertices that it reaches are ever touched.
  HUNCH_LAZY void start_empty() {
    resize(model_.count());
    base_ = 1;
    local_ = model_.source.has_value();
    if (local_) {
      touch(*model_.source);
    } else {
      team_.for_each(count_, [&](Vertex vertex) { states_[vertex] = fresh(vertex); });
    }
  }

  /// From `values`, which sum to 1. Their inflow takes one pass.
  HUNCH_LAZY void start_from(const std::vector<double>& values, Rounds& rounds) {
    resize(model_.count());
    Buffer<double> passed(count_);
    team_.for_each(count_, [&](Vertex vertex) {
      State& state = states_[vertex] = fresh(vertex);
      state.share = values[vertex] / spread(state);
      passed[vertex] = model_.damping * state.share;
    });
    const Adjacency& in = in_edges(rounds, model_.graph);
    multiply(in, model_.weighted, passed.data(), inflow_[0].data(), team_);
    rounds.count(in.arc_count());
    drift_ = sweep_roundoff<double>;
    own_base_ = team_.sum(count_, [&](Vertex vertex) { return teleports(states_[vertex]); });
  }

  /// Makes room for new vertices, which have no edge yet.
  HUNCH_LAZY void grow(Vertex count) {
    if (count == count_) return;
    const Vertex before = count_;
    resize(count);
    for (Vertex vertex = before; vertex < count; ++vertex) states_[vertex] = {0, 0, 0, 1};
    model_.teleport_scale = model_.uniform() ? 1.0 / count : model_.teleport_scale;
  }

  /// An arc's weight has changed by `change`. The share of its source stays, so that only the
  /// residuals of its two ends move.
  HUNCH_LAZY void change_arc(Vertex source, Vertex target, double change) {
    State& state = states_[source];
    const double teleported = teleports(state);
    if (state.weight == 0) state.share = 0;
    const double flow = model_.damping * state.share * change;
    inflow_[0][target] += flow;
    state.weight += change;
    state.returning = 0;
    ++state.cost;
    own_base_ += teleports(state) - teleported;
    drift_ += 4 * unit_roundoff<double> *
              (std::abs(flow) + std::abs(inflow_[0][target]) +
               (std::abs(state.share) * (state.weight + std::abs(change))));
  }

  /// Pushes until the bound is within `goal`, the rounding is in the way, or a limit is reached.
  /// `widest` is the most arcs that lead to one vertex. Once it pushes, it aims at that share of
  /// the goal.
  template <OutArcs Arcs>
  Guarantee settle(const Arcs& arcs, EdgeIndex widest, double goal, Rounds& rounds,
                   double aim = 1) {
    Stall stall;
    const auto patience = static_cast<std::size_t>(std::min(30 + (4 / (1 - model_.damping)), 1e6));
    Survey now = survey();
    const double target = now.bound > goal && rounding(now) < goal * aim / 4 ? goal * aim : goal;
    while (now.bound > target && rounding(now) < goal / 2 && stall.after(now.bound) < patience &&
           (local_ || !plan_of(rounds).defers_locally) && rounds.next()) {
      const Pushed pushed = push(arcs, now);
      own_base_ += pushed.teleported;
      rounds.count(pushed.edges);
      // Each arc adds once to an inflow, which holds at most what was there and what was pushed.
      drift_ +=
          unit_roundoff<double> * static_cast<double>(widest + 4) * (now.magnitude + pushed.change);
      now = survey();
      rounds.end(now.bound);
    }
    surveyed_ = now;
    total_ = now.total;
    return Guarantee::certified("l1", now.bound);
  }

  HUNCH_LAZY std::vector<double> values() const {
    std::vector<double> values = large_vector<double>(count_);
    const bool valid = total_ > 0;
    const auto fill = [&](Vertex vertex) {
      values[vertex] = valid ? std::max(0.0, value(vertex)) / total_ : teleport(vertex);
    };
    if (local_) {
      std::ranges::for_each(touched_, fill);
    } else {
      team_.for_each(count_, fill);
    }
    return values;
  }

 protected:
  static constexpr std::size_t most_lanes = 4;
  static constexpr std::size_t grain = 2048;

  struct State {
    double share;
    double weight;
    /// The damping times the share of the weight that is on the vertex's loop.
    float returning;
    /// One more than its arcs.
    float cost;
  };

  struct Survey {
    double total = 0;
    double passing = 0;
    double magnitude = 0;
    double residual = 0;
    double edges = 0;
    double base = 0;
    double bound = 0;

    Survey& operator+=(const Survey& other) {
      total += other.total;
      passing += other.passing;
      magnitude += other.magnitude;
      residual += other.residual;
      edges += other.edges;
      return *this;
    }
  };

  struct Pushed {
    EdgeIndex edges = 0;
    double change = 0;
    double teleported = 0;

    Pushed& operator+=(const Pushed& other) {
      edges += other.edges;
      change += other.change;
      teleported += other.teleported;
      return *this;
    }
  };

  /// The part of a vertex's value that it does not pass along its edges.
  double teleports(const State& state) const {
    return state.share * (spread(state) - (model_.damping * state.weight));
  }
  // Compilers branch on a comparison of doubles, and dangling vertices come in no pattern.
  static int dangles(const State& state) {
    return static_cast<int>(std::bit_cast<std::int64_t>(state.weight) <= 0);
  }
  static double spread(const State& state) { return state.weight + dangles(state); }
  double value(Vertex vertex) const { return states_[vertex].share * spread(states_[vertex]); }
  double teleport(Vertex vertex) const {
    return model_.teleport.empty() || vertex < model_.teleport.size() ? model_.teleport_to(vertex)
                                                                      : 0;
  }

  State fresh(Vertex vertex) const {
    const double weight = model_.out_weight(vertex);
    const bool loops = weight > 0 && model_.graph.loop_count() > 0;
    const double returning =
        loops ? model_.damping * loop_weight(model_.graph, model_.weighted, vertex) / weight : 0;
    return {0, weight, static_cast<float>(std::min(returning, most_returning)),
            static_cast<float>(model_.graph.out().degree(vertex) + 1)};
  }

  HUNCH_LAZY void resize(Vertex count) {
    const auto extend = [&]<Plain T>(Buffer<T>& items, Buffer<T> larger) {
      std::copy(items.begin(), items.end(), larger.begin());
      items = std::move(larger);
    };
    extend(states_, Buffer<State>(count));
    inflow_.resize(lanes_);
    for (Buffer<double>& lane : inflow_) extend(lane, zeroed<double>(count));
    is_touched_.resize(count);
    count_ = count;
  }

  void touch(Vertex vertex) {
    if (is_touched_[vertex]) return;
    is_touched_[vertex] = true;
    touched_.push_back(vertex);
    states_[vertex] = fresh(vertex);
  }

  double residual(Vertex vertex, double base) const {
    double inflow = load(inflow_[0][vertex]);
    for (std::size_t lane = 1; lane < lanes_ && !local_; ++lane)
      inflow += load(inflow_[lane][vertex]);
    return (base * teleport(vertex)) + inflow - value(vertex);
  }

  template <std::invocable<Vertex, Survey&> Add>
  Survey total_of(const Add& add) const {
    return team_.sum_ranges(local_ ? static_cast<Vertex>(touched_.size()) : count_, grain,
                            [&](Vertex first, Vertex last, std::size_t /*worker*/) {
                              Survey part;
                              for (Vertex at = first; at < last; ++at)
                                add(local_ ? touched_[at] : at, part);
                              return part;
                            });
  }

  double rounding(const Survey& found) const {
    const double summing =
        unit_roundoff<double> * 4 * (grain + (static_cast<double>(count_) / grain));
    return found.total > 0
               ? (drift_ + (summing * found.magnitude)) / found.total / (1 - model_.damping)
               : 0;
  }

  // The base that x itself teleports makes the residuals sum to 0, and makes them its step.
  HUNCH_LAZY Survey survey() {
    // Moving the base spreads the mean over an even teleport vector, but would swamp a few sources.
    if (own_base_ > 0 && (model_.uniform() || base_ == 0)) base_ = own_base_;
    Survey found = total_of([&, base = base_](Vertex vertex, Survey& part) {
      const State state = states_[vertex];
      const double held = state.share * spread(state);
      part.total += held;
      part.magnitude += std::abs(held);
      part.passing += state.share * state.weight;
      part.residual += std::abs(residual(vertex, base));
      part.edges += state.cost;
    });
    own_base_ = found.total - (model_.damping * found.passing);
    found.base = base_;
    found.bound = bound_of(found, 0);
    return found;
  }

  /// The sums of `found` may be off by `slack`, beyond the rounding of one survey.
  double bound_of(const Survey& found, double slack) const {
    if (!(found.total > slack)) return RankModel::ceiling;
    const double own_base = found.total - (model_.damping * found.passing);
    const double change = found.residual + std::abs(own_base - found.base) + (4 * slack);
    const double bound = model_.bound(change, found.total - slack) + rounding(found);
    // Raising a negative value to 0 only brings it nearer the truth.
    return bound < 2 ? bound : std::max(bound, 1.001 + (found.magnitude / found.total));
  }

  template <OutArcs Arcs>
  Pushed push(const Arcs& arcs, const Survey& now) {
    const double threshold = 0.9 * now.residual / now.edges;
    const auto is_due = [&](Vertex vertex, double left) {
      return std::abs(left) > threshold * states_[vertex].cost * (1 - dangles(states_[vertex]));
    };
    const auto take = [&](Vertex vertex, Pushed& tally) {
      const double left = residual(vertex, now.base);
      if (!is_due(vertex, left)) return 0.0;
      State& state = states_[vertex];
      const double step = left / ((1.0 - state.returning) * spread(state));
      tally.teleported -= teleports(state);
      state.share += step;
      tally.teleported += teleports(state);
      if (state.weight <= 0) return 0.0;
      tally.edges += arcs.degree(vertex);
      tally.change += std::abs(step) * arcs.gross(vertex, state.weight);
      return model_.damping * step;
    };
    if (local_) return push_locally(arcs, take);
    const bool shared = lanes_ < team_.size();
    return team_.sum_ranges(count_, grain, [&](Vertex first, Vertex last, std::size_t worker) {
      Pushed tally;
      double* const inflow = inflow_[shared ? 0 : worker].data();
      const auto ahead = [inflow](Vertex target) { prefetch(inflow + target); };
      // Few are due, and which is not to be guessed; so they are listed first, with no branch.
      std::array<Vertex, grain> due;
      std::size_t size = 0;
      for (Vertex vertex = first; vertex < last; ++vertex) {
        due[size] = vertex;
        size += static_cast<std::size_t>(is_due(vertex, residual(vertex, now.base)));
      }
      for (std::size_t at = 0; at < size; ++at) {
        if (at + 4 < size) arcs.expect(due[at + 4]);
        const Vertex vertex = due[at];
        const double flow = take(vertex, tally);
        if (flow == 0) continue;
        if (shared) {
          arcs.for_each(
              vertex,
              [=](Vertex target, double weight) { fetch_add(inflow[target], flow * weight); },
              ahead);
        } else {
          arcs.for_each(
              vertex,
              [=](Vertex target, double weight) {
                store(inflow[target], load(inflow[target]) + (flow * weight));
              },
              ahead);
        }
      }
      return tally;
    });
  }

  template <OutArcs Arcs, std::invocable<Vertex, Pushed&> Take>
  Pushed push_locally(const Arcs& arcs, const Take& take) {
    Pushed tally;
    // The list grows on the way.
    for (std::size_t at = 0; at != touched_.size();) {
      const Vertex vertex = touched_[at++];
      if (touched_.size() > count_ / 16) break;
      const double flow = take(vertex, tally);
      if (flow == 0) continue;
      arcs.for_each(
          vertex,
          [&](Vertex target, double weight) {
            touch(target);
            inflow_[0][target] += flow * weight;
          },
          [](Vertex /*target*/) {});
    }
    if (touched_.size() > count_ / 16) {
      local_ = false;
      team_.for_each(count_, [&](Vertex vertex) {
        if (!is_touched_[vertex]) states_[vertex] = fresh(vertex);
      });
    }
    return tally;
  }

  RankModel model_;
  Team team_;
  std::size_t lanes_;
  Vertex count_ = 0;
  Buffer<State> states_;
  std::vector<Buffer<double>> inflow_;
  bool local_ = false;
  std::vector<Vertex> touched_;
  std::vector<bool> is_touched_;
  /// How far rounding may have moved the inflows, in all.
  double drift_ = 0;
  double total_ = 0;
  double base_ = 0;
  /// What x teleports, as kept up between surveys.
  double own_base_ = 0;
  Survey surveyed_;
};

}  // namespace hunch::detail
