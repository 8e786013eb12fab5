// Plain serial algorithms, which share no code with the kernels.
#pragma once

#include <cstdint>
#include <vector>

#include "support/samples.hpp"

namespace reference {

using Rows = Sample::Rows;

/// By Gaussian elimination in long double for a small graph, else by power iteration.
std::vector<double> pagerank(const Rows& rows, double damping, bool weighted,
                             std::vector<double> teleport);
std::vector<double> distances(const Rows& rows, Vertex source, bool hops = false);
std::vector<double> widths(const Rows& rows, Vertex source);
/// Each vertex's smallest fellow in its strongly connected component.
std::vector<Vertex> components(const Rows& rows);
double forest_weight(const Sample& sample);
/// Over ordered pairs.
std::vector<double> betweenness(const Rows& rows);
/// One synchronous round of Graphalytics' CDLP.
std::vector<Vertex> vote(const Sample& sample, const std::vector<Vertex>& labels);
/// One round: the authorities from `hubs`, and then the hubs.
std::pair<std::vector<double>, std::vector<double>> hits_round(const Rows& rows,
                                                               const std::vector<double>& hubs);
/// By summing over every assignment of states.
std::vector<double> marginals(const Sample& sample, const std::vector<double>& priors,
                              const std::vector<double>& coupling);

/// In-edges and out-edges both count, and loops do not.
std::vector<std::uint32_t> cores(const Sample& sample);
/// By Gaussian elimination in long double. Empty if alpha is not below its limit.
std::vector<double> katz(const Rows& rows, double alpha);
/// By bisection on whether katz() has an answer.
double spectral_radius(const Rows& rows);

double l1(const std::vector<double>& left, const std::vector<double>& right);

}  // namespace reference
