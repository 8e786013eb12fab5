// What a few random edges tell an ordered search about the scale of its priorities.
#pragma once

#include <algorithm>
#include <vector>

#include "hunch/core/callback.hpp"
#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

struct EdgeSample {
  /// Enough for a median and a tenth percentile, in a few microseconds.
  static constexpr EdgeIndex most_arcs = 256;
  /// A horizon should leave a typical vertex about so many near arcs, so that few vertices pull.
  static constexpr double near_arcs = 10;
  /// It keeps at least the one share of the arcs, and saves too little if it keeps over the other.
  static constexpr double least_near_share = 0.1;
  static constexpr double most_near_share = 0.4;

  /// How much an edge adds to the priority, and the degree at its end, typically.
  double length = 1;
  double degree = 1;
  /// Most edges end at a vertex that has several shorter than this. 0 unless few edges are so
  /// short.
  double short_length = 0;

  HUNCH_LAZY EdgeSample(const Adjacency& out, Callback<double, EdgeIndex> length_of) {
    const std::size_t size = std::min(most_arcs, out.arc_count());
    std::vector<double> lengths;
    std::vector<double> degrees;
    for (std::size_t index = 0; index < size; ++index) {
      const EdgeIndex arc = hash(0, index) % out.arc_count();
      if (const double found = length_of(arc); found > 0 && found < infinity)
        lengths.push_back(found);
      degrees.push_back(static_cast<double>(out.degree(out.targets()[arc])));
      degree += degrees.back() / static_cast<double>(size);
    }
    if (lengths.empty()) return;
    // The median, as a few huge ones would make one bucket of everything else.
    std::sort(lengths.begin(), lengths.end());
    length = lengths[lengths.size() / 2];

    std::sort(degrees.begin(), degrees.end());
    const double share = std::max(least_near_share, near_arcs / (1 + degrees[size / 4]));
    if (share > most_near_share) return;
    const double found =
        lengths[static_cast<std::size_t>(share * static_cast<double>(lengths.size()))];
    if (found < length) short_length = found;
  }

  /// Wide buckets give a sparse graph enough work for each round, and narrow ones spare a dense
  /// graph from relaxing its hubs twice.
  double step() const {
    constexpr double sparse_width = 96;
    constexpr double dense_width = 4;
    return length * std::max(sparse_width / (degree * degree), dense_width / degree);
  }
};

/// The scale of a search's priorities.
struct SearchScale {
  /// The first width of a bucket.
  double step = 1;
  /// How far ahead a horizon lies; 0 for none.
  double reach = 0;
};

}  // namespace hunch::detail
