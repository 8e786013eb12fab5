// The sums behind NetworkX's directed and weighted clustering coefficients.
#pragma once

#include <span>
#include <vector>

#include "hunch/core/types.hpp"

namespace hunch::driver::networkx {

/// For each vertex, the sum over its triangles of the product of their three weights. Each edge
/// is given once, and none is a self-loop.
std::vector<double> triangle_products(Vertex count, std::span<const Vertex> sources,
                                      std::span<const Vertex> targets,
                                      std::span<const double> weights);

}  // namespace hunch::driver::networkx
