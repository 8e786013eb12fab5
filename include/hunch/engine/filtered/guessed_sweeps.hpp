// A vertex program's rounds under an EdgeRule: supersteps, which choose while they combine, and the
// rounds between them, on what they kept.
#pragma once

#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/filtered/kept_edges.hpp"
#include "hunch/engine/gather.hpp"

namespace hunch::detail {

template <class P>
concept Guesses = Combines<P> && HasInfluence<P>;

template <Guesses P>
class GuessedSweeps {
 public:
  using Value = typename P::Value;
  using Sent = SentOf<P>;
  using Message = MessageOf<P>;

  GuessedSweeps(const Gatherer<P>& gatherer, const RoundEdges& all, Rounds& rounds)
      : gatherer_(gatherer),
        all_(all),
        rounds_(rounds),
        sides_{KeptEdges(all.in, gatherer.traits().weights, false),
               KeptEdges(all.out, gatherer.traits().weights, true)},
        carried_(all.in.vertex_count(), {gatherer.program().identity()}) {}

  /// A synchronous round on all the edges. Returns its change.
  double superstep(const EdgeRule& rule, Value* values, const Sent* shown) {
    const Team& team = team_of(rounds_);
    // A monotone value holds what it was given, and may be reached at any time.
    const bool monotone = gatherer_.traits().family == Family::monotone;
    const bool subtracts = has_sums && gatherer_.traits().linear && !gatherer_.both_ways() &&
                           rule.lets_choices_stand();
    rounds_.count(all_.in.arc_count() + all_.out.arc_count());
    const auto update = [&, calls = gatherer_.calls()](Vertex vertex) {
      const Value before = values[vertex];
      const Message total = !subtracts || sides_[0].is_due(rule, vertex)
                                ? choose(rule, vertex, before, shown)
                                : gatherer_.template combined<false>(all_, shown, vertex);
      if (subtracts) carried_[vertex].message = total;
      values[vertex] = calls.apply(vertex, before, total);
      return gatherer_.change(before, values[vertex]);
    };
    const Tally tally = active_.superstep(all_.in, monotone ? 0 : rule.epsilon, team, update);
    if constexpr (has_sums) {
      const auto carry = [&](Vertex vertex, Tally& part) {
        sides_[0].activate(rule, vertex, active_.change(vertex), std::abs(values[vertex]));
        carried_[vertex].message -= with_kept(0, vertex, shown, part);
      };
      if (subtracts) rounds_.count(active_.round(team, sides_.data(), carry).edges);
    }
    return tally.change;
  }

  /// A round of the active vertices on their kept edges, which then show their new values.
  double round(Value* values, Sent* shown, bool in_place) {
    const auto update = [&, calls = gatherer_.calls()](Vertex vertex, Tally& tally) {
      const Value after = calls.apply(vertex, values[vertex],
                                      with_kept(carried_[vertex].message, vertex, shown, tally));
      tally.change += gatherer_.change(std::exchange(values[vertex], after), after);
      if constexpr (LockFree<Sent>) {
        if (in_place) store(shown[vertex], gatherer_.send(vertex, after));
      }
    };
    const Tally tally = active_.round(team_of(rounds_), sides_.data(), update);
    active_.round(team_of(rounds_), nullptr, [&](Vertex vertex, Tally& /*tally*/) {
      shown[vertex] = gatherer_.send(vertex, values[vertex]);
    });
    rounds_.count(tally.edges);
    return tally.change;
  }

 private:
  struct Carried {
    Message message;
  };

  static constexpr bool has_sums = std::floating_point<Message> && std::floating_point<Value>;

  std::size_t side_count() const { return gatherer_.both_ways() ? 2 : 1; }

  /// Combines all the messages, and on the way chooses their edges and carries the others.
  Message choose(const EdgeRule& rule, Vertex vertex, const Value& value, const Sent* shown) {
    const P& program = gatherer_.program();
    const Calls<P> calls = gatherer_.calls();
    Message total = program.identity();
    Message dropped = program.identity();
    const bool running = rule.running;
    const Message finished =
        running ? total : gatherer_.template combined<false>(all_, shown, vertex);
    for (std::size_t side = 0; side < side_count(); ++side) {
      sides_[side].choose(rule, vertex, [&](Vertex other, double weight, const auto& keeps) {
        // Picked by index, as a branch here would be a coin toss.
        const std::array<Message, 2> given{
            program.gather(shown[other], calls.edge(other, vertex, weight)), program.identity()};
        total = program.combine(total, given[0]);
        const bool stays = keeps(program.influence(value, given[0], running ? total : finished), 1);
        dropped = program.combine(dropped, given[static_cast<std::size_t>(stays)]);
      });
    }
    if (rule.carries) carried_[vertex].message = dropped;
    return total;
  }

  [[gnu::always_inline]] Message with_kept(Message total, Vertex vertex, const Sent* shown,
                                           Tally& tally) const {
    const P& program = gatherer_.program();
    const Calls<P> calls = gatherer_.calls();
    for (std::size_t side = 0; side < side_count(); ++side) {
      tally.edges += sides_[side].for_each(vertex, [&](Vertex other, double weight) {
        total = program.combine(
            total, program.gather(read(shown[other]), calls.edge(other, vertex, weight)));
      });
    }
    return total;
  }

  static Sent read(const Sent& place) {
    if constexpr (LockFree<Sent>) {
      return load(place);
    } else {
      return place;
    }
  }

  const Gatherer<P>& gatherer_;
  const RoundEdges& all_;
  Rounds& rounds_;
  std::array<KeptEdges, 2> sides_;
  std::vector<Carried> carried_;
  ActiveVertices active_;
};

}  // namespace hunch::detail
