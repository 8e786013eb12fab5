// A user's kernels, which between them have every trait and hook that was new in release 0.2.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <hunch/run.hpp>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace release::second {

using hunch::Edge;
using hunch::Graph;
using hunch::Vertex;

/// x = 1 + a quarter of the sum of x over the in-neighbours, for at most two out-edges each.
struct Trickle {
  using Value = double;
  static constexpr hunch::Traits traits{.linear = true, .bounds_l1 = true};

  static double initial(Vertex /*vertex*/) { return 1; }
  static double gather(double score, const Edge& /*edge*/) { return score; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  static double apply(Vertex /*vertex*/, double /*score*/, double sum) { return 1 + (sum / 4); }
  static double contraction() { return 0.5; }
  static void check_error(double error) {
    if (error > 1) throw hunch::UsageError("too loose");
  }
};

/// Whole numbers that halve, whatever the edges, until all are 0.
struct Halving {
  using Value = double;
  static constexpr hunch::Traits traits{.family = hunch::Family::scores};
  static constexpr const char* metric = "tenths";
  static constexpr bool always_settles = true;
  static constexpr bool exact_or_nothing = true;

  static double initial(Vertex /*vertex*/) { return 64; }
  static double gather(double value, const Edge& /*edge*/) { return value; }
  static double apply(Vertex /*vertex*/, double value, std::span<double> /*values*/) {
    return std::floor(value / 2);
  }
  static double round_measure(double change) { return change / 10; }
};

/// The least cost of the way to one vertex, over whole weights.
struct Toward {
  using Value = double;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone, .weights = true};
  static constexpr bool ignores_ends = true;
  static constexpr bool whole_weights = true;
  Vertex source = 0;
  Vertex target = 0;

  double initial(Vertex vertex) const { return vertex == source ? 0 : hunch::infinity; }
  static double gather(double cost, const Edge& edge) { return cost + edge.weight; }
  static double identity() { return hunch::infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  static double apply(Vertex /*vertex*/, double cost, double offer) {
    return std::min(cost, offer);
  }
  static double priority(Vertex /*vertex*/, double cost) { return cost; }
  static double priority_step() { return 2; }
  std::span<const Vertex> start_vertices() const { return {&source, 1}; }
  Vertex goal_vertex() const { return target; }
  static double hedged_offer(double cost, const Edge& edge) { return cost + (1.01 * edge.weight); }
  static hunch::Guarantee final_guarantee() { return hunch::Guarantee::certified("stretch", 0.01); }
};

/// The hops from vertex 0, up to a limit.
struct Nearby {
  using Value = int;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone,
                                        .first_offer_final = true};
  static constexpr int far = 99;
  std::size_t limit = 0;

  static int initial(Vertex vertex) { return vertex == 0 ? 0 : far; }
  static int gather(int hops, const Edge& /*edge*/) { return std::min(hops + 1, far); }
  static int identity() { return far; }
  static int combine(int left, int right) { return std::min(left, right); }
  static int apply(Vertex /*vertex*/, int hops, int offer) { return std::min(hops, offer); }
  std::size_t most_levels() const { return limit; }
};

/// Each member says which hook set it.
struct Counts : hunch::Values<int> {
  bool warm = false;
  bool lifted = false;
  bool finished = false;
  bool tracked = false;
  std::uint64_t seed = 0;
};

/// The in-degrees, kept up as the edges change.
class DegreeTracker : public hunch::Tracker<Counts> {
 public:
  explicit DegreeTracker(Counts counts) : counts_(std::move(counts)) { counts_.tracked = true; }

  bool follow(std::span<const hunch::EdgeChange> changes, Vertex vertices) override {
    counts_.values.resize(vertices);
    for (const hunch::EdgeChange& change : changes)
      counts_.values[change.target] += (change.after ? 1 : 0) - (change.before ? 1 : 0);
    return true;
  }
  hunch::Solution<Counts> settle(hunch::Rounds& /*rounds*/) override {
    return {counts_, hunch::Guarantee::exact("count")};
  }
  Counts last() const override { return counts_; }

 private:
  Counts counts_;
};

/// The in-degrees, by rounds of its own.
struct Degrees {
  using Answer = Counts;
  static constexpr hunch::Traits traits{.family = hunch::Family::scores, .lifts_locally = true};
  static constexpr bool solves_under_queues = true;
  /// It reads this graph in place of the one given.
  const Graph* instead = nullptr;
  /// It adds 1 to each degree, and says that it may be so wrong.
  bool rough = false;
  Vertex room = 0;
  std::uint64_t seed = 0;

  hunch::Solution<Counts> solve(const Graph& graph, hunch::Rounds& rounds,
                                const Counts& start) const {
    rounds.expect(0);
    Counts counts{{}, !start.values.empty(), false, false, false, seed};
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
      counts.values.push_back(static_cast<int>(graph.in().degree(vertex)) + (rough ? 1 : 0));
    return {counts,
            rough ? hunch::Guarantee::certified("count", 1) : hunch::Guarantee::exact("count")};
  }
  static void describe(hunch::Needs& needs) {
    needs.may_stay_local = false;
    needs.searches_from_all = true;
  }
  Graph read_as(const Graph& graph, int /*threads*/) const {
    return instead != nullptr ? *instead : graph;
  }
  static bool accepts_start(const Graph& /*graph*/, const Counts& start) {
    return start.values.at(0) == 0;
  }
  static Degrees on(const hunch::Reduction& /*reduction*/, std::uint64_t seed) {
    return {.seed = seed};
  }
  static hunch::Solution<Counts> lift(const Graph& graph, const hunch::Reduction& /*reduction*/,
                                      hunch::Solution<Counts> small, hunch::Rounds& /*rounds*/) {
    small.answer.values.resize(graph.vertex_count(), -1);
    small.answer.lifted = true;
    return {std::move(small.answer), {}};
  }
  static void finish(const Graph& /*graph*/, Counts& counts, hunch::Rounds& /*rounds*/) {
    counts.finished = true;
  }
  static std::size_t certain(const Counts& /*counts*/, std::span<const Vertex> top) {
    return top.size() - 1;
  }
  static Degrees reference() { return {}; }
  static hunch::Accuracy accuracy(const Graph& /*graph*/, const Counts& found, const Counts& truth,
                                  std::size_t /*k*/) {
    return {.error = std::abs(1.0 * found.values[0] - truth.values[0]), .measures = {}};
  }
  void grow_to(Vertex count) { room = count; }
  static std::unique_ptr<hunch::Tracker<Counts>> track(const Graph& /*graph*/, const Counts& counts,
                                                       hunch::Rounds& /*rounds*/) {
    return std::make_unique<DegreeTracker>(counts);
  }
};

}  // namespace release::second
