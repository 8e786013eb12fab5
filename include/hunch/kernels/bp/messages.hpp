// Belief propagation's messages, and the rounds over all of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/kernels/bp/loops.hpp"

namespace hunch::detail {

/// Whether rounding the messages to 32 bits is far below `error`, at all but large hubs.
inline bool may_be_compact(const PairwiseModel& model, double error) {
  const double rounding = compact_unit(model) / MessageRange(model).least;
  return 32 * static_cast<double>(model.states) * rounding < std::min(error, 1e-4);
}

HUNCH_LAZY class Messages {
 public:
  /// All even.
  Messages(const Graph& graph, const PairwiseModel& model, bool compact, Rounds& rounds,
           Vectors vectors = best_vectors())
      : all_{.in = graph.out()},
        model_(model),
        rounds_(rounds),
        team_(team_of(rounds)),
        vectors_(vectors),
        opposite_(opposite_arcs(graph, team_)),
        loops_(compact ? make<std::int32_t>() : make<double>()) {}

  const RoundEdges& all() const { return all_; }
  MessageLoops& loops() { return *loops_; }
  bool is_compact() { return loops_->doubles() == nullptr && all_.in.arc_count() > 0; }

  /// Puts the messages in step with the beliefs of an earlier run.
  void follow(const double* beliefs) {
    for (int pass = 0; pass < 4; ++pass) exchange(all_, beliefs);
  }

  /// One synchronous round; returns the largest change of a belief or a message, in L1. `to` may be
  /// `from`.
  HUNCH_COLD double step(const RoundEdges& edges, const double* from, double* to) {
    const double change = exchange(edges, from);
    return std::max(change, believe(edges.carries ? all_ : edges, from, to));
  }

  double believe(const RoundEdges& edges, const double* from, double* to) {
    return largest(
        [&](Vertex first, Vertex last) { return loops_->believe(edges, from, to, first, last); });
  }

  /// What step() would return if it rounded nothing; `changes` gets each vertex's part.
  double residual(const double* beliefs, std::uint8_t* changes = nullptr) {
    rounds_.count(all_.in.arc_count());
    return largest(
        [&](Vertex first, Vertex last) { return loops_->measure(beliefs, changes, first, last); });
  }

  /// Synchronous rounds up to the goal or a limit; returns the residual.
  HUNCH_COLD double take_rounds(double* beliefs) {
    while (rounds_.next()) {
      if (!rounds_.end(step(all_, beliefs, beliefs), rounds_.error())) continue;
      if (const double left = residual(beliefs); left <= rounds_.error()) return left;
    }
    return residual(beliefs);
  }

  /// Keeps the messages as doubles from now on.
  void widen() {
    std::unique_ptr<MessageLoops> wide = make<double>();
    team_.for_each(all_.in.arc_count(), [&, entries = wide->doubles()](EdgeIndex arc) {
      loops_->read(arc, {entries + (arc * model_.states), model_.states});
    });
    loops_ = std::move(wide);
  }

  /// Renews the messages to one vertex and its belief, while other threads do so for others, and
  /// returns the largest change. They must be doubles. `scratch` is the calling thread's.
  double pull(double* beliefs, Vertex vertex, std::vector<std::vector<double>>& scratch) {
    const std::size_t states = model_.states;
    scratch.resize(5);
    for (std::vector<double>& row : scratch) row.resize(states);
    const Adjacency& edges = all_.in;
    double* const entries = loops_->doubles();
    const auto copy = [&](const double* from, std::vector<double>& to) -> std::vector<double>& {
      for (std::size_t at = 0; at < states; ++at) to[at] = load(from[at]);
      return to;
    };
    double change = 0;
    const auto hear = [&](EdgeIndex arc) -> const std::vector<double>& {
      std::vector<double>& message = copy(entries + (arc * states), scratch[0]);
      const Vertex other = edges.targets()[arc];
      if (other == vertex) return message;
      const EdgeIndex back = arc_in_row(edges.offset(other), opposite_[arc]);
      any_states_.answer(copy(beliefs + (other * states), scratch[1]).data(),
                         copy(entries + (back * states), scratch[2]), scratch[3]);
      change = std::max(change, any_states_.approach(message, scratch[3], 1 - model_.damping));
      for (std::size_t at = 0; at < states; ++at) store(entries[(arc * states) + at], message[at]);
      return message;
    };
    any_states_.believe(model_.prior(vertex), edges.offset(vertex), edges.offset(vertex + 1), hear,
                        scratch[4]);
    double* const belief = beliefs + (vertex * states);
    change = std::max(change, any_states_.distance(scratch[4], copy(belief, scratch[0]).data()));
    for (std::size_t at = 0; at < states; ++at) store(belief[at], scratch[4][at]);
    return change;
  }

  /// Each edge's share of how far the vertex's messages, as doubles, are from saying nothing.
  void influence(Vertex vertex, std::span<float> result) {
    const double* message = loops_->doubles() + (all_.in.offset(vertex) * model_.states);
    float total = 0;
    for (float& share : result) {
      const auto [least, most] = std::minmax_element(message, message + model_.states);
      total += share = static_cast<float>(*most - *least + 1e-9);
      message += model_.states;
    }
    for (float& share : result) share /= total;
  }

 private:
  template <std::derived_from<MessageLoops> Loops>
  std::unique_ptr<MessageLoops> make_as() const {
    return std::make_unique<Loops>(all_.in, opposite_.data(), model_, team_);
  }

  template <MessageEntry Entry, std::size_t States = 2>
  HUNCH_COLD std::unique_ptr<MessageLoops> make() const {
    if constexpr (States > (std::integral<Entry> ? 5 : 2)) {
      if (vectors_ != Vectors::portable) return make_as<Avx2Loops<Entry>>();
      return make_as<TypedLoops<0, Entry>>();
    } else {
      if (model_.states != States) return make<Entry, States + 1>();
      return make_as<TypedLoops<States, Entry>>();
    }
  }

  template <std::invocable<Vertex, Vertex> Body>
  double largest(const Body& body) const {
    const auto of_range = [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      return Largest{body(first, last)};
    };
    return team_.sum_ranges(all_.in.vertex_count(), sweep_grain(all_.in), of_range).value;
  }

  double exchange(const RoundEdges& edges, const double* beliefs) {
    rounds_.count(edges.in.arc_count());
    if (!edges.complete) mark(edges, 1);
    const double change = largest([&](Vertex first, Vertex last) {
      return loops_->exchange(edges, edges.complete ? nullptr : kept_.data(), beliefs, first, last);
    });
    if (!edges.complete) mark(edges, 0);
    return change;
  }

  void mark(const RoundEdges& edges, std::uint8_t kept) {
    if (kept_.empty()) kept_ = zeroed<std::uint8_t>(all_.in.arc_count() + 1);
    const auto mark_row = [&](Vertex vertex) {
      std::uint8_t* const row = kept_.data() + all_.in.offset(vertex);
      for (const std::uint32_t place :
           edges.in_places.subspan(edges.in.offset(vertex), edges.in.degree(vertex)))
        row[place] = kept;
    };
    team_.for_each(all_.in.vertex_count(), mark_row, sweep_grain(all_.in));
  }

  RoundEdges all_;
  const PairwiseModel& model_;
  Rounds& rounds_;
  Team team_;
  Vectors vectors_;
  MessageArithmetic<0, double> any_states_{model_};
  Buffer<std::uint32_t> opposite_;
  Buffer<std::uint8_t> kept_;
  std::unique_ptr<MessageLoops> loops_;
};

}  // namespace hunch::detail
