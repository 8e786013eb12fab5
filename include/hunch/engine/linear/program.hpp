// Takes a vertex program that says it is linear to the linear sweeps. Its coefficients are read off
// by calling it, and the answer is then held against the program itself, so that a program which
// is not linear after all loses the speed and keeps a true guarantee.
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/linear/settle.hpp"
#include "hunch/engine/sweeps/contraction.hpp"

namespace hunch::detail {

template <class P>
concept HasRealValues = Combines<P> && std::floating_point<typename P::Value> &&
                        std::floating_point<SentOf<P>> && std::floating_point<MessageOf<P>>;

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
    weighted_ = gatherer_.traits().weights && graph_.weighted() && !gathers_as_sum(false);
    if (!gathers_as_sum(weighted_)) return declined();
    std::vector<double> found = as<double>(std::exchange(values, {}));
    if constexpr (HasBeforeRound<P>) {
      const Buffer<Value> zeros = zeroed<Value>(count_);
      gatherer_.program().before_round(std::span<const Value>(zeros.data(), count_));
    }
    const auto fill_fixed = [&](Vertex first, Vertex size, Tile<double>& terms) {
      for (Vertex at = 0; at < size; ++at) terms[at] = applied(first + at, 0, 0);
    };
    const FixedTerms fixed(count_, fill_fixed, team_);
    const LinearOutcome outcome = settle(fixed, found);
    values = as<Value>(std::move(found));
    if (!is_finite(outcome.bound)) {
      values.clear();
      return std::nullopt;
    }
    if (!contraction_) return std::nullopt;
    const double bound = checked_bound(fixed, outcome, values);
    if (!is_finite(bound)) return declined();
    const Plan& plan = plan_of(rounds_);
    // With no error given, the least that can be proved will do.
    const bool at_floor = outcome.end == End::floor && bound <= 2 * outcome.bound;
    const bool met = bound <= rounds_.error(plan.precision > 0 ? infinity : default_error);
    if (!met && !at_floor && !rounds_.limited()) return std::nullopt;
    if (!met && at_floor && plan.error) note_floor(rounds_);
    return Settled{Guarantee::certified("l1", bound), met || (at_floor && !plan.error)};
  }

 private:
  using End = LinearOutcome::End;
  using Message = MessageOf<P>;

  static constexpr double roundoff = 16 * program_roundoff<P>;
  /// So large that the fixed term does not blur the gain, and a power of two.
  static constexpr double probe = 0x1p60;

  template <std::floating_point To, std::floating_point From>
  static std::vector<To> as(std::vector<From> values) {
    if constexpr (std::same_as<To, From>) {
      return values;
    } else {
      return {values.begin(), values.end()};
    }
  }

  std::nullopt_t declined() {
    rounds_.note("the kernel is not linear as its traits say, so it took plain sweeps");
    return std::nullopt;
  }

  double applied(Vertex vertex, double value, double sum) const {
    return program_.apply(gatherer_.named(vertex), static_cast<Value>(value),
                          static_cast<Message>(sum));
  }
  double gain(Vertex vertex) const {
    return (applied(vertex, 0, probe) - applied(vertex, 0, 0)) / probe;
  }

  // For a program that plainly does, the compiler folds the whole pass away.
  bool gathers_as_sum(bool weighted) const {
    if (program_.identity() != 0 || program_.combine(Message{2}, Message{-3}) != -1) return false;
    const Adjacency& out = graph_.out();
    const bool reads_weights = gatherer_.traits().weights;
    const auto differences = [&](Vertex vertex) {
      std::uint64_t bits = 0;
      out.for_each_edge(vertex, [&](Vertex target, double stored) {
        const Edge edge{gatherer_.named(vertex), gatherer_.named(target),
                        reads_weights ? stored : 1};
        const double message = program_.gather(SentOf<P>{1}, edge);
        const double expected = weighted ? static_cast<Message>(stored) : 1;
        bits |= std::bit_cast<std::uint64_t>(message) ^ std::bit_cast<std::uint64_t>(expected);
      });
      return static_cast<Vertex>(bits != 0);
    };
    // A program that reads the weights shows that within a few vertices.
    for (Vertex vertex = 0; vertex < std::min<Vertex>(count_, 64); ++vertex) {
      if (differences(vertex) != 0) return false;
    }
    return team_.sum(count_, differences) == 0;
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
    request.reserve = 0.02;
    if (contraction_) {
      const double most = fixed.norm / (1 - *contraction_);
      // What a hook feeds back is taken to follow the fixed terms; checked_bound() sees if it does.
      if (HasBeforeRound<P>) request.total = most;
      if (!values.empty() && !(l1_norm(values, team_) < 16 * most)) values.clear();
    }
    const LinearOutcome outcome = settle_linear(request, values, rounds_);
    // A hook, or repeated edges, might cancel part of a column. Then the rounds must tell.
    const bool may_cancel = HasBeforeRound<P> || !survey_of(graph_).sorted;
    if (outcome.end == End::contradicted && !may_cancel && !state_of(rounds_).reduced)
      refuse_contraction(*contraction_, outcome.largest_column);
    return outcome;
  }

  double checked_bound(const FixedTerms& fixed, const LinearOutcome& outcome,
                       std::vector<Value>& values) {
    Defect defect = defect_of(fixed, outcome.fixed_factor, values);
    double scale = 1;
    if (HasBeforeRound<P> && defect.change > 0.01 * (1 - *contraction_) * outcome.bound) {
      // The hook feeds back less than it might. What it does is linear, which gives the scale.
      scale = 1 / (1 - (defect.surplus / fixed.norm));
      if (!(scale > 0 && scale < 2)) return std::numeric_limits<double>::max();
      team_.for_each(count_, [&](Vertex vertex) { values[vertex] *= static_cast<Value>(scale); });
      defect = defect_of(fixed, scale * outcome.fixed_factor, values);
    }
    return (scale * outcome.bound) +
           (1.001 * (defect.change + defect.rounding) / (1 - *contraction_));
  }

  /// How far the program's round is from that of the system that was solved, at the answer.
  struct Defect {
    double change = 0;
    double surplus = 0;
    double rounding = 0;

    Defect& operator+=(const Defect& other) {
      return *this = {change + other.change, surplus + other.surplus, rounding + other.rounding};
    }
  };

  Defect defect_of(const FixedTerms& fixed, double factor, const std::vector<Value>& values) {
    if constexpr (HasBeforeRound<P>)
      gatherer_.program().before_round(std::span<const Value>(values));
    return sum_tiles(count_, team_, [&](Vertex first, Vertex size) {
      Tile<double> scratch;
      const double* const terms = fixed.terms.tile(first, scratch);
      Tile<double> differences{};
      Tile<double> sizes{};
      bool linear = true;
      for (Vertex at = 0; at < size; ++at) {
        const Vertex vertex = first + at;
        const double value = values[vertex];
        // The sum of messages that the system took this value from.
        const double slope = gain(vertex);
        const double sum = slope == 0 ? 0 : (value - (factor * terms[at])) / slope;
        differences[at] = applied(vertex, value, sum) - value;
        sizes[at] = std::abs(value) + std::abs(factor * terms[at]);
        const double message = message_of(vertex, values[vertex]);
        const double off = std::abs(message - (value * message_of(vertex, 1)));
        linear &= !(off > (roundoff * std::abs(message)) + std::numeric_limits<Value>::min()) ||
                  graph_.out().degree(vertex) == 0;
      }
      const double surplus = lane_sum<double>(differences);
      for (double& difference : differences) difference = std::abs(difference);
      return Defect{linear ? lane_sum<double>(differences) : infinity, surplus,
                    2 * roundoff * lane_sum<double>(sizes)};
    });
  }

  /// Along an edge of weight 1.
  double message_of(Vertex vertex, Value value) const {
    const Vertex name = gatherer_.named(vertex);
    return program_.gather(gatherer_.send(vertex, value), Edge{name, name, 1});
  }

  Gatherer<P>& gatherer_;
  const P& program_;
  const Graph& graph_;
  Vertex count_;
  std::optional<double> contraction_;
  Rounds& rounds_;
  Team team_;
  bool weighted_ = false;
};

}  // namespace hunch::detail
