// PageRank by deferred delivery. Each vertex has a residual, the change that its edges have yet to
// deliver; it is pushed only while above the mean for an edge. The residuals are the certificate.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "hunch/kernels/parts/rank_model.hpp"

namespace hunch::detail {

/// The out-edges of a static graph, as RankPushes reads them.
class StaticArcs {
 public:
  StaticArcs(const Graph& graph, bool weighted)
      : out_(graph.out()), weighted_(weighted && graph.weighted()) {}

  EdgeIndex degree(Vertex vertex) const { return out_.degree(vertex); }

  /// The weights that for_each gives, without their signs; `net` is their sum.
  static double gross(Vertex /*vertex*/, double net) { return net; }

  /// Calls visit(target, weight), after ahead(a later target).
  template <std::invocable<Vertex, double> Visit, std::invocable<Vertex> Ahead>
  void for_each(Vertex vertex, const Visit visit, const Ahead ahead) const {
    if (weighted_) return out_.for_each_edge(vertex, visit);
    const auto ends = out_.neighbors(vertex);
    constexpr std::size_t distance = 24;
    std::size_t at = 0;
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
  void start_empty() {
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
  void start_from(const std::vector<double>& values, Rounds& rounds) {
    resize(model_.count());
    Buffer<double> passed(count_);
    team_.for_each(count_, [&](Vertex vertex) {
      State& state = states_[vertex] = fresh(vertex);
      state.share = values[vertex] / spread(state);
      passed[vertex] = model_.damping * state.share;
    });
    const Adjacency& in = rounds.in_edges(model_.graph);
    multiply(in, model_.weighted, passed.data(), inflow_[0].data(), team_);
    rounds.count(in.arc_count());
    drift_ = rank_roundoff<double>;
  }

  /// Makes room for new vertices, which have no edge yet.
  void grow(Vertex count) {
    if (count == count_) return;
    const Vertex before = count_;
    resize(count);
    for (Vertex vertex = before; vertex < count; ++vertex) states_[vertex] = {0, 0, 0};
    model_.teleport_scale = model_.uniform() ? 1.0 / count : model_.teleport_scale;
  }

  /// An arc's weight has changed by `change`. The share of its source stays, so that only the
  /// residuals of its two ends move.
  void change_arc(Vertex source, Vertex target, double change) {
    State& state = states_[source];
    if (state.weight == 0) state.share = 0;
    const double flow = model_.damping * state.share * change;
    inflow_[0][target] += flow;
    state.weight += change;
    state.returning = 0;
    drift_ += 4 * unit_roundoff<double> *
              (std::abs(flow) + std::abs(inflow_[0][target]) +
               (std::abs(state.share) * (state.weight + std::abs(change))));
  }

  /// Pushes until the bound is within `goal`, the rounding is in the way, or a limit is reached.
  /// `widest` is the most arcs that lead to one vertex.
  template <OutArcs Arcs>
  Guarantee settle(const Arcs& arcs, EdgeIndex widest, double goal, Rounds& rounds) {
    Stall stall;
    const auto patience = static_cast<std::size_t>(std::min(30 + (4 / (1 - model_.damping)), 1e6));
    Survey now = survey(arcs);
    while (now.bound > goal && rounding(now) < goal / 2 && stall.after(now.bound) < patience &&
           (local_ || !rounds.plan().defers_locally) && rounds.next()) {
      const Tally pushed = push(arcs, now);
      rounds.count(pushed.edges);
      // Each arc adds once to an inflow, which holds at most what was there and what was pushed.
      drift_ +=
          unit_roundoff<double> * static_cast<double>(widest + 4) * (now.magnitude + pushed.change);
      now = survey(arcs);
      rounds.end(now.bound);
    }
    total_ = now.total;
    return Guarantee::certified("l1", now.bound);
  }

  std::vector<double> values() const {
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

 private:
  static constexpr std::size_t most_lanes = 4;
  static constexpr std::size_t grain = 2048;

  struct State {
    double share;
    double weight;
    /// The damping times the share of the weight that is on the vertex's loop.
    double returning;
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

  static double spread(const State& state) { return state.weight > 0 ? state.weight : 1; }
  double value(Vertex vertex) const { return states_[vertex].share * spread(states_[vertex]); }
  double teleport(Vertex vertex) const {
    return model_.teleport.empty() || vertex < model_.teleport.size() ? model_.teleport_to(vertex)
                                                                      : 0;
  }

  State fresh(Vertex vertex) const {
    const double weight = model_.out_weight(vertex);
    const bool loops = weight > 0 && model_.graph.loop_count() > 0;
    return {0, weight, loops ? model_.damping * model_.loop_weight(vertex) / weight : 0};
  }

  void resize(Vertex count) {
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
  template <OutArcs Arcs>
  Survey survey(const Arcs& arcs) {
    Survey found = total_of([&](Vertex vertex, Survey& part) {
      const double held = value(vertex);
      part.total += held;
      part.magnitude += std::abs(held);
      part.passing += states_[vertex].weight > 0 ? held : 0;
    });
    const double own_base = found.total - (model_.damping * found.passing);
    // Moving the base spreads the mean over an even teleport vector, but would swamp a few sources.
    if (found.total > 0 && (model_.uniform() || base_ == 0)) base_ = own_base;
    found.base = base_;
    const Survey left = total_of([&](Vertex vertex, Survey& part) {
      part.residual += std::abs(residual(vertex, found.base));
      part.edges += static_cast<double>(static_cast<std::int64_t>(arcs.degree(vertex) + 1));
    });
    found.residual = left.residual;
    found.edges = left.edges;
    // Raising a negative value to 0 only brings it nearer the truth.
    found.bound = found.total > 0 ? model_.bound<double>(
                                        found.residual + std::abs(own_base - base_), found.total) +
                                        rounding(found)
                                  : 2 + rank_roundoff<double>;
    if (found.total > 0 && found.bound >= 2)
      found.bound = std::max(found.bound, 1.001 + (found.magnitude / found.total));
    return found;
  }

  template <OutArcs Arcs>
  Tally push(const Arcs& arcs, const Survey& now) {
    const double threshold = 0.9 * now.residual / now.edges;
    const auto take = [&](Vertex vertex, Tally& tally) {
      const double left = residual(vertex, now.base);
      const EdgeIndex degree = arcs.degree(vertex);
      State& state = states_[vertex];
      if (std::abs(left) < threshold * static_cast<double>(static_cast<std::int64_t>(degree + 1)) &&
          state.weight > 0)
        return 0.0;
      const double step = left / ((1 - state.returning) * spread(state));
      state.share += step;
      if (state.weight <= 0) return 0.0;
      tally.edges += degree;
      tally.change += std::abs(step) * arcs.gross(vertex, state.weight);
      return model_.damping * step;
    };
    if (local_) return push_locally(arcs, take);
    const bool shared = lanes_ < team_.size();
    return team_.sum_ranges(count_, grain, [&](Vertex first, Vertex last, std::size_t worker) {
      Tally tally;
      double* const inflow = inflow_[shared ? 0 : worker].data();
      const auto ahead = [inflow](Vertex target) { prefetch(inflow + target); };
      for (Vertex vertex = first; vertex < last; ++vertex) {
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

  template <OutArcs Arcs, std::invocable<Vertex, Tally&> Take>
  Tally push_locally(const Arcs& arcs, const Take& take) {
    Tally tally;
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
};

}  // namespace hunch::detail
