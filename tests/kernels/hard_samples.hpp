// Graphs on which a careless sampler goes wrong, and the count of a guarantee's failures.
#pragma once

#include <cmath>
#include <functional>

#include "support/catch.hpp"
#include "support/samples.hpp"

inline void add_clique(Sample& sample, Vertex first, Vertex size) {
  for (Vertex from = first; from < first + size; ++from) {
    for (Vertex to = from + 1; to < first + size; ++to) sample.edges.push_back({from, to});
  }
}

inline Sample star_sample(Vertex count) {
  Sample sample{count, false};
  for (Vertex leaf = 1; leaf < count; ++leaf) sample.edges.push_back({0, leaf});
  return sample;
}

/// A clique, `leaves` that hang from it, and a path that leads away from it.
inline Sample tailed_clique(Vertex clique, Vertex leaves, Vertex tail) {
  Sample sample{clique + leaves + tail, false};
  add_clique(sample, 0, clique);
  for (Vertex leaf = 0; leaf < leaves; ++leaf)
    sample.edges.push_back({leaf % clique, clique + leaf});
  for (Vertex at = clique + leaves; at < sample.count; ++at) sample.edges.push_back({at - 1, at});
  return sample;
}

/// Whole weights from 1 to `most`.
inline Sample with_weights(Sample sample, unsigned most) {
  std::mt19937 random(most);
  for (Edge& edge : sample.edges) edge.weight = 1 + static_cast<double>(random() % most);
  sample.weighted = true;
  return sample;
}

inline constexpr double low_confidence = 0.7;

/// holds(seed) runs at the low confidence. A few runs cannot tell that rate from twice it, so they
/// are held to a quarter of it. HUNCH_FAILURE_SEEDS sets the number
/// of runs, for a measure of the rate itself.
inline void require_rare_failures(unsigned runs, const std::function<bool(unsigned)>& holds) {
  const char* const asked = std::getenv("HUNCH_FAILURE_SEEDS");
  runs = asked == nullptr ? seeds(runs) : static_cast<unsigned>(std::stoul(asked));
  unsigned failures = 0;
  for (unsigned seed = 0; seed < runs; ++seed) failures += holds(seed) ? 0 : 1;
  if (asked != nullptr) WARN(failures << " failures in " << runs);
  const double allowed = (1 - low_confidence) * runs;
  REQUIRE(failures <= (is_quick_run() ? std::ceil(allowed) : allowed / (runs < 200 ? 4 : 1)));
}
