// How many pairs are at each distance, in memory that is linear in the vertices. Where there are
// more distances than bins, a further pass looks only at the bin that holds the quantile.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

class DistanceCounts {
 public:
  /// A distance's key is the whole number itself, or else its bits, which rise as it does.
  struct Window {
    bool whole = true;
    /// The keys that are told apart. Smaller ones are only counted.
    std::uint64_t least = 0;
    std::uint64_t most = UINT64_MAX;
    std::size_t bins = 0;
    /// How many of the distances it may keep as they are.
    std::size_t room = 0;

    std::uint64_t key(double distance) const {
      return whole ? static_cast<std::uint64_t>(static_cast<std::int64_t>(distance))
                   : std::bit_cast<std::uint64_t>(distance);
    }
    double distance(std::uint64_t key) const {
      return whole ? static_cast<double>(key) : std::bit_cast<double>(key);
    }
  };

  DistanceCounts() = default;
  explicit DistanceCounts(Window window) : window_(window), is_kept_(window.room > 0) {}

  /// `times` is a whole number, so that the order of the additions does not matter. It is 1 if the
  /// window has room.
  [[gnu::always_inline]] void add(double distance, double times) {
    const std::uint64_t key = window_.key(distance);
    if (key < window_.least) {
      below_ += times;
    } else if (key <= window_.most) {
      if (((key - window_.least) >> shift_) >= counts_.size()) make_room(key - window_.least);
      counts_[(key - window_.least) >> shift_] += times;
      if (window_.room > 0) keep(distance);
    }
  }

  double total() const { return std::accumulate(counts_.begin(), counts_.end(), below_); }

  /// Takes in counts of the same window, each `times` over.
  HUNCH_LAZY HUNCH_APART void merge(const DistanceCounts& other, double times = 1) {
    while (shift_ < other.shift_) fold();
    counts_.resize(std::max(counts_.size(), (other.counts_.size() >> (shift_ - other.shift_)) + 1));
    for (std::size_t bin = 0; bin < other.counts_.size(); ++bin)
      counts_[bin >> (shift_ - other.shift_)] += times * other.counts_[bin];
    below_ += times * other.below_;
    nearest_ = std::min(nearest_, other.nearest_);
    farthest_ = std::max(farthest_, other.farthest_);
    is_kept_ = is_kept_ && other.is_kept_;
    if (is_kept_) kept_.insert(kept_.end(), other.kept_.begin(), other.kept_.end());
  }

  /// The bin with the distance of this rank, from 1; the last, if there are too few. Only distances
  /// of 0 can be below a window that is the first, and the rank is within any other.
  HUNCH_LAZY HUNCH_APART Window bin_of(double rank) const {
    Window found = window_;
    found.least = found.most = 0;
    double passed = below_;
    for (std::uint64_t bin = 0; bin < counts_.size() && passed < rank; ++bin) {
      if (counts_[bin] == 0) continue;
      passed += counts_[bin];
      found.least = window_.least + (bin << shift_);
      found.most = found.least + ((std::uint64_t{1} << shift_) - 1);
    }
    return found;
  }

  /// The distance of this rank, if it is known. Those within a factor `rounding` count as one.
  HUNCH_LAZY HUNCH_APART std::optional<double> distance_of(double rank, double rounding) {
    const Window bin = bin_of(rank);
    if (bin.least == bin.most) return bin.distance(bin.least);
    if (window_.room > 0 && farthest_ <= nearest_ * rounding) return farthest_;
    if (!is_kept_) return std::nullopt;
    const auto place = kept_.begin() + static_cast<std::ptrdiff_t>(rank - below_ - 1);
    std::nth_element(kept_.begin(), place, kept_.end());
    return *place;
  }

 private:
  HUNCH_APART void make_room(std::uint64_t offset) {
    while ((offset >> shift_) >= window_.bins) fold();
    counts_.resize(std::max<std::size_t>(counts_.size(), std::bit_ceil((offset >> shift_) + 1)));
  }

  // Makes the bins twice as wide.
  HUNCH_APART void fold() {
    for (std::size_t bin = 1; bin < counts_.size(); ++bin)
      counts_[bin / 2] += std::exchange(counts_[bin], 0);
    ++shift_;
  }

  HUNCH_APART void keep(double distance) {
    nearest_ = std::min(nearest_, distance);
    farthest_ = std::max(farthest_, distance);
    is_kept_ = is_kept_ && kept_.size() < window_.room;
    if (is_kept_) kept_.push_back(distance);
  }

  Window window_;
  std::vector<double> counts_;
  unsigned shift_ = 0;
  double below_ = 0;
  /// Of the distances in a window that has room.
  std::vector<double> kept_;
  bool is_kept_ = false;
  double nearest_ = infinity;
  double farthest_ = 0;
};

}  // namespace hunch::detail
