// Sweeps one linear system with several sets of fixed terms, until no value changes by much.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/linear/lane_sweeps.hpp"

namespace hunch::detail {

/// A set is done once a sweep changes no value by more than `largest`, or them all by at most
/// `mean` on average.
struct ChangeGoal {
  double largest;
  double mean = 0;
};

/// Sweeps with no gain, where no contraction says how long one may take. The caller's own rounds go
/// on after such a stall.
inline constexpr std::size_t patience_with_no_contraction = 125;

/// One set, on rows that may be packed.
template <std::floating_point Real>
class SetAlone {
 public:
  static constexpr std::size_t width = 1;

  /// The terms rise.
  HUNCH_COLD SetAlone(const Coefficients<Real>& coefficients, const std::vector<UnitTerm>& terms,
                      Strided values, std::size_t /*sets*/, Rounds& rounds)
      : fixed_(fixed_terms(terms, coefficients.rows.vertex_count(), team_of(rounds))),
        sweeps_(coefficients, fixed_, values, rounds),
        values_(values) {}

  HUNCH_COLD std::array<Swept, 1> advance(const Safeguard& safeguard, bool sweeps_twice) {
    if (last_) sweeps_.mix(*last_, safeguard);
    if (last_ && sweeps_twice) sweeps_.sweep(0, false);
    last_ = sweeps_.sweep();
    return {Swept{.moved = last_->moved * scale(), .largest = last_->largest * scale()}};
  }
  void write(const Team& /*team*/) const { sweeps_.write(values_, scale()); }

 private:
  HUNCH_APART static FixedTerms fixed_terms(std::span<const UnitTerm> terms, Vertex count,
                                            const Team& team) {
    const auto fill = [&](Vertex first, Vertex size, Tile<double>& fixed) {
      fixed.fill(0);
      for (auto term = std::ranges::lower_bound(terms, first, {}, &UnitTerm::vertex);
           term != terms.end() && term->vertex - first < size; ++term)
        fixed[term->vertex - first] = 1;
    };
    return {count, fill, team};
  }
  double scale() const { return fixed_.norm / sweeps_.base(); }

  FixedTerms fixed_;
  LinearSweeps<Real> sweeps_;
  Strided values_;
  std::optional<Swept> last_;
};

/// Up to `Width` sets, which are swept together on plain rows until all are done.
template <std::floating_point Real, std::size_t Width>
class SetsInLanes {
 public:
  static constexpr std::size_t width = Width;

  /// `values` has the first set's, and the others' lie behind each.
  HUNCH_COLD SetsInLanes(const Coefficients<Real>& coefficients, const std::vector<UnitTerm>& terms,
                         Strided values, std::size_t sets, Rounds& rounds)
      : sweeps_(coefficients, rounds),
        values_(values),
        sets_(sets),
        count_(coefficients.rows.vertex_count()) {
    sweeps_.begin(terms, 1, values, sets);
  }

  HUNCH_COLD std::array<Swept, Width> advance(const Safeguard& safeguard, bool sweeps_twice) {
    if (last_) sweeps_.mix(*last_, safeguard);
    if (last_ && sweeps_twice) sweeps_.sweep(false);
    return last_.emplace(sweeps_.sweep());
  }
  HUNCH_APART void write(const Team& team) const {
    team.for_ranges(count_, Team::default_grain, [&](Vertex first, Vertex last, std::size_t) {
      sweeps_.read(first, last, [&](Vertex vertex, const std::array<Real, Width>& x) {
        std::copy_n(x.begin(), sets_, &values_[vertex]);
      });
    });
  }

 private:
  LaneSweeps<Real, Width> sweeps_;
  Strided values_;
  std::size_t sets_;
  Vertex count_;
  std::optional<std::array<Swept, Width>> last_;
};

/// A packed sweep of one set keeps its values in a nearer cache, so so many cost less than lanes.
inline constexpr std::size_t most_sets_alone = 4;

/// Several sets of terms, and their values: one for each set at each vertex in turn.
struct TermSets {
  /// They rise. A term's lane is its set.
  std::span<const UnitTerm> terms;
  std::size_t count;
  /// The start, and then the answer.
  std::span<double> values;
};

template <class Group, std::floating_point Real>
  requires(Group::width > 0)
HUNCH_COLD void settle_in_groups(const Coefficients<Real>& coefficients, const TermSets& sets,
                                 ChangeGoal goal, Rounds& rounds) {
  constexpr std::size_t width = Group::width;
  struct Unsettled {
    std::vector<UnitTerm> terms{};
    std::optional<Group> group{};
    Safeguard safeguard{patience_with_no_contraction};
  };
  std::vector<Unsettled> all(Team::range_count(sets.count, width));
  for (const UnitTerm term : sets.terms)
    all[term.lane / width].terms.push_back(
        {term.vertex, static_cast<std::uint32_t>(term.lane % width)});
  std::size_t left = 0;
  for (std::size_t at = 0; at < all.size(); ++at) {
    if (all[at].terms.empty()) continue;
    all[at].group.emplace(coefficients, all[at].terms,
                          Strided{&sets.values[at * width], sets.count},
                          std::min(width, sets.count - (at * width)), rounds);
    ++left;
  }
  while (left > 0) {
    const bool limited = !rounds.next();
    double most = 0;
    for (auto& [terms, group, safeguard] : all) {
      if (!group) continue;
      if (!limited) {
        bool is_done = true;
        double moved = 0;
        // The first sweep needs no measuring, and the mix gains more from two than from one.
        for (const Swept& set : group->advance(safeguard, !plan_of(rounds).rounds)) {
          moved += set.moved;
          most = std::max(most, set.largest);
          is_done = is_done && (set.largest <= goal.largest ||
                                set.moved <= goal.mean * coefficients.rows.vertex_count());
        }
        safeguard.after(moved);
        if (!is_done && !safeguard.template gives_up<Real>()) continue;
      }
      group->write(team_of(rounds));
      group.reset();
      --left;
    }
    if (!limited) rounds.end(most);
  }
}

/// A round sweeps for each set that is not done. The rows are plain if the sets take lanes.
template <std::floating_point Real>
HUNCH_COLD void settle_several(const Coefficients<Real>& coefficients, const TermSets& sets,
                               ChangeGoal goal, Rounds& rounds) {
  constexpr std::size_t narrow = 8;
  if (sets.count <= most_sets_alone)
    return settle_in_groups<SetAlone<Real>>(coefficients, sets, goal, rounds);
  if (sets.count <= narrow)
    return settle_in_groups<SetsInLanes<Real, narrow>>(coefficients, sets, goal, rounds);
  settle_in_groups<SetsInLanes<Real, most_lanes<Real>>>(coefficients, sets, goal, rounds);
}

}  // namespace hunch::detail
