// The arithmetic of one message or belief. It is all in doubles; only the storing may be narrower.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "hunch/kernels/bp/model.hpp"

namespace hunch::detail {

/// A message is kept as doubles, or compactly: each entry but the last as its distance from an even
/// share, in 32 bits of fixed point.
template <class T>
concept MessageEntry = std::same_as<T, double> || std::same_as<T, std::int32_t>;

/// What one step of a compact entry is worth.
inline double compact_unit(const PairwiseModel& model) {
  const MessageRange range(model);
  const double even = 1 / static_cast<double>(model.states);
  return std::max({range.most - even, even - range.least, 1e-6}) / 2.1e9;
}

/// `States` is 0 where it is known only at run time. Otherwise a row stays in registers.
template <std::size_t States, MessageEntry Entry>
class MessageArithmetic {
 public:
  using Row = std::conditional_t<States == 0, std::vector<double>, std::array<double, States>>;
  static constexpr bool compact = std::integral<Entry>;

  explicit MessageArithmetic(const PairwiseModel& model)
      : states_(model.states),
        coupling_(model.coupling.data()),
        // Where neighbours repel strongly, that form would lose the small entries to cancellation.
        potts_(model.is_potts() && coupling_[0] > 0.01),
        even_(1 / static_cast<double>(model.states)),
        unit_(compact_unit(model)),
        units_(1 / unit_),
        floor_(coupling_[1] / (coupling_[0] + (static_cast<double>(states_ - 1) * coupling_[1]))),
        slope_(1 - (static_cast<double>(states_) * floor_)),
        longest_product_(static_cast<EdgeIndex>(-400 / std::log(MessageRange(model).least))) {}

  [[gnu::always_inline]] std::size_t states() const { return States == 0 ? states_ : States; }
  /// The entries that are kept of a message.
  [[gnu::always_inline]] std::size_t width() const { return states() - (compact ? 1 : 0); }
  Row row() const {
    if constexpr (States == 0) return Row(states_);
    return Row{};
  }

  [[gnu::always_inline]] void read(const Entry* kept, Row& message) const {
    if constexpr (compact) {
      // The sum is as small as the last entry would be, so it may wrap on the way.
      std::uint32_t sum = 0;
      for (std::size_t at = 0; at < width(); ++at) {
        message[at] = even_ + (unit_ * kept[at]);
        sum += static_cast<std::uint32_t>(kept[at]);
      }
      message[width()] = even_ - (unit_ * static_cast<std::int32_t>(sum));
    } else {
      for (std::size_t at = 0; at < states(); ++at) message[at] = kept[at];
    }
  }

  [[gnu::always_inline]] void write(const Row& message, Entry* kept) const {
    for (std::size_t at = 0; at < width(); ++at) {
      if constexpr (compact) {
        // The sum leaves the nearest whole number in the low bits.
        kept[at] = static_cast<Entry>(
            std::bit_cast<std::uint64_t>(((message[at] - even_) * units_) + 0x1.8p52));
      } else {
        kept[at] = message[at];
      }
    }
  }

  /// What a vertex with `belief` says to the neighbour from which it `heard`, which is used up.
  [[gnu::always_inline]] void answer(const double* belief, Row& heard, Row& said) const {
    if constexpr (States == 2) {
      heard = {belief[0] * heard[1], belief[1] * heard[0]};
    } else {
      for (std::size_t at = 0; at < states(); ++at) heard[at] = belief[at] / heard[at];
    }
    if (potts_) {
      const double scale = slope_ / total(heard);
      for (std::size_t at = 0; at < states(); ++at) said[at] = floor_ + (scale * heard[at]);
      return;
    }
    for (std::size_t at = 0; at < states(); ++at) said[at] = coupling_[at] * heard[0];
    for (std::size_t from = 1; from < states(); ++from) {
      for (std::size_t at = 0; at < states(); ++at)
        said[at] += coupling_[(from * states()) + at] * heard[from];
    }
    scale_to_one(said);
  }

  /// Moves `message` a share `step` of the way to `fresh`, and returns how far, in L1.
  [[gnu::always_inline]] double approach(Row& message, const Row& fresh, double step) const {
    double change = 0;
    for (std::size_t at = 0; at < states(); ++at) {
      const double move = step * (fresh[at] - message[at]);
      message[at] += move;
      change += std::abs(move);
    }
    return change;
  }

  [[gnu::always_inline]] double distance(const Row& left, const double* right) const {
    double sum = 0;
    for (std::size_t at = 0; at < states(); ++at) sum += std::abs(left[at] - right[at]);
    return sum;
  }

  [[gnu::always_inline]] double largest(const Row& row) const {
    double most = row[0];
    for (std::size_t at = 1; at < states(); ++at) most = std::max(most, row[at]);
    return most;
  }

  /// The prior times the messages that hear(arc) returns for a range of arcs, scaled to sum to 1.
  template <std::invocable<EdgeIndex> Hear>
  [[gnu::always_inline]] void believe(const double* prior, EdgeIndex first, EdgeIndex last,
                                      const Hear& hear, Row& belief) const {
    for (std::size_t at = 0; at < states(); ++at) belief[at] = prior[at];
    Row logs{};
    const bool is_long = last - first > longest_product_;
    if (is_long) logs = row();
    do {
      if (is_long) fold(belief, logs);
      for (const EdgeIndex stop = std::min(last, first + longest_product_); first < stop; ++first) {
        const Row& message = hear(first);
        for (std::size_t at = 0; at < states(); ++at) belief[at] *= message[at];
      }
    } while (first < last);
    if (is_long) unfold(belief, logs);
    scale_to_one(belief);
  }

 private:
  [[gnu::always_inline]] double total(const Row& row) const {
    double sum = row[0];
    for (std::size_t at = 1; at < states(); ++at) sum += row[at];
    return sum;
  }

  [[gnu::always_inline]] void scale_to_one(Row& row) const {
    const double scale = 1 / total(row);
    for (std::size_t at = 0; at < states(); ++at) row[at] *= scale;
  }

  [[gnu::always_inline]] void fold(Row& product, Row& logs) const {
    const double most = largest(product);
    for (std::size_t at = 0; at < states(); ++at) {
      logs[at] += std::log(product[at] / most);
      product[at] = 1;
    }
  }

  [[gnu::always_inline]] void unfold(Row& product, Row& logs) const {
    fold(product, logs);
    const double most = largest(logs);
    for (std::size_t at = 0; at < states(); ++at)
      product[at] = logs[at] < most - 600 ? 0 : std::exp(logs[at] - most);
  }

  std::size_t states_;
  const double* coupling_;
  bool potts_;
  double even_;
  double unit_;
  double units_;
  /// Under a Potts coupling, a message is `floor_` plus `slope_` times what its sender believes.
  double floor_;
  double slope_;
  /// This many messages multiply without underflow.
  EdgeIndex longest_product_;
};

}  // namespace hunch::detail
