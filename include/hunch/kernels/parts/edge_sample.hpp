// What a few random edges tell a path search about the scale of its keys.
#pragma once

#include <algorithm>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

struct EdgeSample {
  /// A weight, and the degree at the end of an edge, that are typical of the graph.
  double weight = 1;
  double degree = 1;
  /// Most edges end at a vertex that has several lighter than this. 0 unless few edges are so
  /// light.
  double light_weight = 0;

  explicit EdgeSample(const Adjacency& out) {
    const std::size_t size = std::min<EdgeIndex>(256, out.arc_count());
    std::vector<double> weights;
    std::vector<double> degrees;
    for (std::size_t index = 0; index < size; ++index) {
      const EdgeIndex arc = hash(0, index) % out.arc_count();
      if (out.weight(arc) > 0) weights.push_back(out.weight(arc));
      degrees.push_back(static_cast<double>(out.degree(out.targets()[arc])));
      degree += degrees.back() / static_cast<double>(size);
    }
    if (weights.empty()) return;
    // The median, as a few huge weights would make one bucket of everything else.
    std::sort(weights.begin(), weights.end());
    weight = weights[weights.size() / 2];

    std::sort(degrees.begin(), degrees.end());
    const double share = std::max(0.1, 10 / (1 + degrees[size / 4]));
    if (share > 0.4) return;
    const double light =
        weights[static_cast<std::size_t>(share * static_cast<double>(weights.size()))];
    if (light < weight) light_weight = light;
  }

  /// Wide buckets give a sparse graph enough work for each round, and narrow ones spare a dense
  /// graph from relaxing its hubs twice.
  double step() const { return weight * std::max(96 / (degree * degree), 4 / degree); }
};

}  // namespace hunch::detail
