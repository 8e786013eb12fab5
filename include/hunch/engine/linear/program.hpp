// Takes a vertex program that says it is linear to the linear sweeps. Probes read its coefficients
// off, and prove nothing: the bound comes from a real round of the program at the answer. So one
// that is not linear after all loses the speed, and keeps a true guarantee.
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/linear/real_round.hpp"
#include "hunch/engine/linear/settle.hpp"
#include "hunch/engine/sweeps/sweeps.hpp"

namespace hunch::detail {

template <HasRealValues P>
class LinearProgram {
 public:
  using Value = typename P::Value;

  LinearProgram(Gatherer<P>& gatherer, std::optional<double> contraction, Rounds& rounds)
      : gatherer_(gatherer),
        program_(gatherer.program()),
        graph_(gatherer.graph()),
        count_(graph_.vertex_count()),
        contraction_(contraction),
        rounds_(rounds),
        team_(team_of(rounds)) {}

  /// `values` is empty or a start. With no outcome, it is left a start for plain sweeps, or empty.
  std::optional<Settled> run(std::vector<Value>& values) {
    if (count_ == 0 || gatherer_.both_ways()) return std::nullopt;
    weighted_ = gatherer_.traits().weights && graph_.weighted() && !seems_to_sum(false);
    if (!seems_to_sum(weighted_)) return declined();
    std::vector<double> found = as<double>(std::exchange(values, {}));
    if constexpr (HasBeforeRound<P>) {
      const Buffer<Value> zeros = zeroed<Value>(count_);
      gatherer_.program().before_round(std::span<const Value>(zeros.data(), count_));
    }
    const auto fill_fixed = [&](Vertex first, Vertex size, Tile<double>& terms) {
      for (Vertex at = 0; at < size; ++at) terms[at] = applied(first + at, 0);
    };
    const FixedTerms fixed(count_, fill_fixed, team_);
    probe_ = std::min(std::exp2(std::ceil(std::log2(fixed.norm)) + probe_lead), largest_probe);
    const LinearOutcome outcome = settle(fixed, found);
    if (outcome.end == End::contradicted) {
      // A hook may keep the values to a set on which the contraction does hold.
      if (!HasBeforeRound<P> && !state_of(rounds_).reduced) test_contraction(fixed.norm);
      return declined();
    }
    if (!is_finite(outcome.bound)) return std::nullopt;
    values = as<Value>(std::move(found));
    return contraction_ ? certified(fixed, outcome, values) : std::nullopt;
  }

 private:
  using End = LinearOutcome::End;
  using Message = MessageOf<P>;

  /// The sum that reads a gain off is 2^this times the fixed terms, so that they do not blur it.
  static constexpr int probe_lead = 60;
  static constexpr double largest_probe = program_roundoff<P> > 1e-10 ? 0x1p100 : 0x1p900;
  /// So many arcs show nearly any `gather` that is no plain product.
  static constexpr EdgeIndex probed_arcs = 64;
  /// The share of the goal that is kept for the rounding of the real round.
  static constexpr double reserve = 0.02;

  template <std::floating_point To, std::floating_point From>
  static std::vector<To> as(std::vector<From> values) {
    if constexpr (std::same_as<To, From>) {
      return values;
    } else {
      return {values.begin(), values.end()};
    }
  }

  HUNCH_COLD std::nullopt_t declined() {
    rounds_.note("the kernel is not linear as its traits say, so it took plain sweeps");
    return std::nullopt;
  }

  double applied(Vertex vertex, double sum) const {
    return program_.apply(gatherer_.named(vertex), 0, static_cast<Message>(sum));
  }
  double gain(Vertex vertex) const {
    return (applied(vertex, probe_) - applied(vertex, 0)) / probe_;
  }

  /// Whether some messages are the value sent, times the weight if `weighted`, and are added up.
  bool seems_to_sum(bool weighted) const {
    if (program_.identity() != 0 || program_.combine(Message{2}, Message{-3}) != -1) return false;
    const Adjacency& out = graph_.out();
    // Most weights may be 1, which would show nothing.
    const double weight = gatherer_.traits().weights && out.weighted() ? 2 : 1;
    for (EdgeIndex index = 0; index < std::min(probed_arcs, out.arc_count()); ++index) {
      const EdgeIndex arc = hash(0, index) % out.arc_count();
      const Edge edge = gatherer_.calls().edge(source_of(out, arc), out.targets()[arc], weight);
      if (program_.gather(SentOf<P>{1}, edge) != (weighted ? weight : 1)) return false;
    }
    return true;
  }

  LinearOutcome settle(const FixedTerms& fixed, std::vector<double>& values) const {
    const auto fill = [&](Vertex first, Vertex size, Tile<double>& gains, Tile<double>& spreads) {
      for (Vertex at = 0; at < size; ++at) {
        gains[at] = gain(first + at);
        const double share = gatherer_.send(first + at, 1);
        spreads[at] = share == 0 ? 0x1p300 : 1 / share;
      }
    };
    LinearRequest request{graph_, weighted_, fixed, fill, contraction_};
    request.reserve = reserve;
    if (contraction_) {
      const double most = fixed.norm / (1 - *contraction_);
      // What a hook feeds back is taken to follow the fixed terms; the real round sees if it does.
      if (HasBeforeRound<P>) request.total = most;
      if (!values.empty() && !(l1_norm(values, team_) < 16 * most)) values.clear();
    }
    return settle_linear(request, values, rounds_);
  }

  std::optional<Settled> certified(const FixedTerms& fixed, const LinearOutcome& outcome,
                                   std::vector<Value>& values) {
    const double shrink = 1 - *contraction_;
    double expected = outcome.bound / (1 - reserve);
    RoundChange round = real_round(gatherer_, values, rounds_);
    // A hook that feeds back less than it might leaves only the scale wrong.
    const double scale = 1 / (1 - (round.surplus / fixed.norm));
    if (HasBeforeRound<P> && round.change > shrink * expected && scale > 0 && scale < 2) {
      team_.for_each(count_, [&](Vertex vertex) { values[vertex] *= static_cast<Value>(scale); });
      round = real_round(gatherer_, values, rounds_);
      expected *= scale;
    }
    const double bound = round.bound(*contraction_);
    if (!is_finite(bound)) values.clear();
    const Plan& plan = plan_of(rounds_);
    const bool agrees = round.change <= (shrink * expected) + (2 * round.rounding);
    const bool met = is_finite(bound) && (agrees || plan.precision == 0) &&
                     bound <= rounds_.error(plan.precision > 0 ? infinity : default_error);
    if (met) return Settled{Guarantee::certified("l1", bound), true};
    if (!agrees || !is_finite(bound)) {
      rounds_.note(
          "a round of the kernel showed that it is not linear as its traits say, so plain sweeps "
          "went on from there");
      return std::nullopt;
    }
    const bool at_floor = outcome.end == End::floor || round.change <= round.rounding;
    if (!at_floor && !rounds_.limited()) return std::nullopt;
    if (at_floor && plan.error) note_floor(rounds_);
    // With no error given, the least that can be proved will do.
    return Settled{Guarantee::certified("l1", bound), at_floor && !plan.error};
  }

  /// The probes say that some vertex passes on more than the contraction. Throws if real rounds do
  /// too, from two vectors that differ there by `step`.
  HUNCH_COLD void test_contraction(double step) {
    std::pair<double, Vertex> worst{0, 0};
    for (Vertex vertex = 0; vertex < count_; ++vertex) {
      double column = 0;
      graph_.out().for_each_edge(vertex, [&](Vertex target, double weight) {
        column += std::abs(gain(target) * (weighted_ ? weight : 1) * gatherer_.send(vertex, 1));
      });
      worst = std::max(worst, {column, vertex});
    }
    std::vector<Value> still(count_);
    std::vector<Value> moved(count_);
    step = moved[worst.second] = static_cast<Value>(step);
    Sweeps(gatherer_, still, rounds_).advance();
    Sweeps(gatherer_, moved, rounds_).advance();
    double apart = 0;
    for (Vertex vertex = 0; vertex < count_; ++vertex)
      apart += gatherer_.distance(still[vertex], moved[vertex]);
    if (is_finite(apart))
      bears_out(*contraction_, step, apart, round_rounding(gatherer_, moved, rounds_));
  }

  Gatherer<P>& gatherer_;
  const P& program_;
  const Graph& graph_;
  Vertex count_;
  std::optional<double> contraction_;
  Rounds& rounds_;
  Team team_;
  bool weighted_ = false;
  double probe_ = 1;
};

}  // namespace hunch::detail
