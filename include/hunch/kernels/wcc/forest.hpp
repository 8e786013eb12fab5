// The sets of vertices that are known to be connected.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"

namespace hunch::detail {

/// Union-find for many threads. A parent is never larger than its child, so a root is the smallest.
struct Forest {
  Vertex* parents;

  HUNCH_LAZY void link(Vertex left, Vertex right) const {
    Vertex* const up = parents;
    left = load(up[left]);
    right = load(up[right]);
    while (left != right) {
      const auto [low, high] = std::pair<Vertex, Vertex>(std::minmax(left, right));
      Vertex above = load(up[high]);
      if (above == low || (above == high && replace(up[high], above, low))) return;
      const Vertex higher = load(up[above]);
      if (higher != above) store(up[high], higher);
      left = higher;
      right = load(up[low]);
    }
  }

  HUNCH_LAZY void flatten(Vertex count, const Team& team) const {
    team.for_ranges(count, Team::default_grain,
                    [up = parents](Vertex first, Vertex last, std::size_t /*worker*/) {
                      Vertex* const own = up;
                      for (Vertex vertex = first; vertex < last; ++vertex) {
                        // A parent that came earlier has its root already.
                        Vertex root = load(own[load(own[vertex])]);
                        for (Vertex above = load(own[root]); above != root; above = load(own[root]))
                          root = above;
                        store(own[vertex], root);
                      }
                    });
  }

  HUNCH_LAZY Vertex commonest_root(Vertex count) const {
    std::array<Vertex, 127> roots{};
    for (std::size_t index = 0; index < roots.size(); ++index)
      roots[index] = parents[hash(0, index) % count];
    return *std::ranges::max_element(roots, {},
                                     [&](Vertex root) { return std::ranges::count(roots, root); });
  }
};

}  // namespace hunch::detail
