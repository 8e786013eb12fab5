// The values that a stream's user was last told, and how the latest differ from them.
#pragma once

#include <algorithm>
#include <concepts>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/gather.hpp"
#include "hunch/engine/result.hpp"

namespace hunch::detail {

template <std::copyable T>
struct KnownValues {
  std::vector<T> values;

  HUNCH_APART ChangedValues<T> update(const std::vector<T>& latest) {
    ChangedValues<T> changes;
    for (Vertex vertex = 0; vertex < latest.size(); ++vertex) compare(latest, vertex, changes);
    return changes;
  }

  /// Only the `touched` vertices can differ, and the new ones are among them.
  HUNCH_APART ChangedValues<T> update(const std::vector<T>& latest, std::vector<Vertex> touched) {
    std::ranges::sort(touched);
    ChangedValues<T> changes;
    for (const Vertex vertex : touched) compare(latest, vertex, changes);
    return changes;
  }

 private:
  /// A value that cannot be compared counts as changed.
  static bool is_same([[maybe_unused]] const T& left, [[maybe_unused]] const T& right) {
    if constexpr (std::equality_comparable<T> && !std::floating_point<T>) {
      return left == right;
    } else if constexpr (Plain<T>) {
      return same_bits(left, right);
    }
    return false;
  }

  void compare(const std::vector<T>& latest, Vertex vertex, ChangedValues<T>& changes) {
    if (vertex == values.size()) {
      values.push_back(latest[vertex]);
    } else if (is_same(values[vertex], latest[vertex])) {
      return;
    }
    values[vertex] = latest[vertex];
    changes.vertices.push_back(vertex);
    changes.values.push_back(latest[vertex]);
  }
};

}  // namespace hunch::detail
