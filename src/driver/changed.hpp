// The values that a batch changed: their rows in a file, and the findings that follow from them.
#pragma once

#include <any>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "hunch/dynamic/snapshot.hpp"
#include "shown.hpp"

namespace hunch::driver {

struct Changed {
  Items vertices;
  Items values;
  /// What they point into.
  std::shared_ptr<std::any> owner{};
};

/// Rows of "batch vertex value".
std::string changed_rows(std::size_t batch, const Changed& changed, const Snapshot& graph,
                         char separator);

/// An array and its largest item. Setting one costs a logarithm at most.
class RunningMax {
 public:
  /// For an item that was never set.
  static constexpr double none = -1;

  double at(std::size_t index) const {
    return index < levels_[0].size() ? levels_[0][index] : none;
  }
  void set(std::size_t index, double value);
  double largest() const { return levels_.back().empty() ? none : levels_.back()[0]; }

 private:
  static constexpr std::size_t fan_out = 32;

  /// Each item above the first level is the largest of `fan_out` below it. Seven cover 32 bits.
  std::vector<std::vector<double>> levels_{8};
};

/// Keeps up what Shown::reach() or Shown::groups() would find.
class RunningFindings {
 public:
  explicit RunningFindings(Summary summary) : summary_(std::move(summary)) {}

  /// The first call brings every vertex.
  void take(const Changed& changed);
  std::vector<Finding> findings() const;

 private:
  void set(std::size_t index, double value);

  Summary summary_;
  /// The distances of the reached vertices, or the sizes of the groups.
  RunningMax items_;
  double present_ = 0;
  std::vector<Vertex> labels_;
};

}  // namespace hunch::driver
