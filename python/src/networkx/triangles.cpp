#include "triangles.hpp"

#include <numeric>
#include <utility>

namespace hunch::driver::networkx {

std::vector<double> triangle_products(Vertex count, std::span<const Vertex> sources,
                                      std::span<const Vertex> targets,
                                      std::span<const double> weights) {
  std::vector<EdgeIndex> degrees(count);
  for (const auto ends : {sources, targets}) {
    for (const Vertex end : ends) ++degrees[end];
  }
  // An edge belongs to its end of lower degree, so that no list is longer than sqrt(2 × edges).
  const auto upward = [&](std::size_t edge) {
    const Vertex one = sources[edge];
    const Vertex other = targets[edge];
    const bool rises = std::pair(degrees[one], one) < std::pair(degrees[other], other);
    return rises ? std::pair(one, other) : std::pair(other, one);
  };
  std::vector<EdgeIndex> offsets(std::size_t{count} + 2);
  for (std::size_t edge = 0; edge < sources.size(); ++edge) ++offsets[upward(edge).first + 2];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  std::vector<std::pair<Vertex, double>> arcs(sources.size());
  for (std::size_t edge = 0; edge < sources.size(); ++edge) {
    const auto [lower, higher] = upward(edge);
    arcs[offsets[lower + 1]++] = {higher, weights[edge]};
  }
  const auto above = [&](Vertex vertex) {
    return std::span(arcs).subspan(offsets[vertex], offsets[vertex + 1] - offsets[vertex]);
  };

  std::vector<double> sums(count);
  std::vector<double> from_lowest(count);
  for (Vertex lowest = 0; lowest < count; ++lowest) {
    for (const auto& [top, weight] : above(lowest)) from_lowest[top] = weight;
    for (const auto& [middle, first] : above(lowest)) {
      double through = 0;
      for (const auto& [top, second] : above(middle)) {
        const double product = first * second * from_lowest[top];
        through += product;
        sums[top] += product;
      }
      sums[lowest] += through;
      sums[middle] += through;
    }
    for (const auto& [top, weight] : above(lowest)) from_lowest[top] = 0;
  }
  return sums;
}

}  // namespace hunch::driver::networkx
