// A user's PageRank, shortest paths and BFS against ours, in turns. Prints one row for each graph:
// the median of the paired ratios, the user's time over ours.
#include <algorithm>
#include <cstdio>
#include <span>
#include <string>
#include <vector>

#include "hunch/kernels/bfs.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/run.hpp"
#include "open_graph.hpp"

namespace own {

using hunch::Edge;
using hunch::Vertex;

struct RankProgram {
  using Value = double;
  const hunch::Adjacency* out;
  double damping;
  double teleport = 0;

  double initial(Vertex /*vertex*/) const { return 1.0 / out->vertex_count(); }
  void before_round(std::span<const double> ranks) {
    double dangling = 0;
    for (Vertex vertex = 0; vertex < ranks.size(); ++vertex)
      dangling += out->degree(vertex) == 0 ? ranks[vertex] : 0;
    teleport = (1 - damping + (damping * dangling)) / out->vertex_count();
  }
  double send(Vertex vertex, double rank) const {
    return rank / static_cast<double>(out->degree(vertex));
  }
  static double gather(double share, const Edge& /*edge*/) { return share; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  double apply(Vertex /*vertex*/, double /*rank*/, double sum) const {
    return teleport + (damping * sum);
  }
  double contraction() const { return damping; }
};

struct Ranks {
  static constexpr hunch::Traits traits{.linear = true};

  static RankProgram bind(const hunch::Graph& graph, hunch::Rounds& /*rounds*/) {
    return {&graph.out(), 0.85};
  }
};

template <class T, bool Weighted>
  requires std::is_arithmetic_v<T>
struct Search {
  using Value = T;
  static constexpr hunch::Traits traits{
      .family = hunch::Family::monotone, .weights = Weighted, .first_offer_final = !Weighted};
  static constexpr T none =
      Weighted ? std::numeric_limits<T>::infinity() : std::numeric_limits<T>::max();
  static constexpr bool ignores_ends = true;
  Vertex source = 0;

  T initial(Vertex vertex) const { return vertex == source ? 0 : none; }
  static T gather(T length, const Edge& edge) {
    if constexpr (Weighted) return length + edge.weight;
    return length == none ? none : length + 1;
  }
  static T identity() { return none; }
  static T combine(T left, T right) { return std::min(left, right); }
  static T apply(Vertex /*vertex*/, T length, T offer) { return std::min(length, offer); }
  static double priority(Vertex /*vertex*/, T length) { return length; }
  std::span<const Vertex> start_vertices() const { return {&source, 1}; }
};

template <std::invocable<Vertex> Theirs, std::invocable<Vertex> Ours>
double ratio(const hunch::Graph& graph, double tolerance, const Theirs& theirs, const Ours& ours) {
  std::vector<double> ratios;
  for (std::uint64_t turn = 0; turn < 9 && graph.edge_count() > 0; ++turn) {
    const Vertex source = graph.out().targets()[(turn * 2654435761U) % graph.out().arc_count()];
    const auto built_in = ours(source);
    const auto written = theirs(source);
    double apart = 0;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      if (written.values[vertex] != built_in.values[vertex])
        apart += std::abs(static_cast<double>(written.values[vertex]) - built_in.values[vertex]);
    }
    if (!written.converged || !(apart <= tolerance)) throw hunch::Error("the two answers differ");
    // Ours runs before and after, as whichever comes second finds the caches warm.
    const double again = ours(source).stats.seconds.run();
    ratios.push_back(2 * written.stats.seconds.run() / (built_in.stats.seconds.run() + again));
  }
  std::sort(ratios.begin(), ratios.end());
  return ratios.empty() ? 1 : ratios[ratios.size() / 2];
}

}  // namespace own

int main(int count, char** arguments) {
  using hunch::run;
  std::puts(
      "| graph | PageRank, 1e-4 | PageRank, 1e-6 | shortest paths | BFS |\n|---|---|---|---|---|");
  for (const std::string& name : std::vector<std::string>(arguments + 1, arguments + count)) {
    const hunch::Graph graph = open_graph(name);
    const auto ranks = [&](double error) {
      return own::ratio(
          graph, 2 * error, [&](auto) { return run(graph, own::Ranks{}, hunch::MaxError{error}); },
          [&](auto) { return run(graph, hunch::PageRank{}, hunch::MaxError{error}); });
    };
    const double paths = own::ratio(
        graph, 0, [&](auto source) { return run(graph, own::Search<double, true>{source}); },
        [&](auto source) { return run(graph, hunch::ShortestPaths{source}); });
    const double hops = own::ratio(
        graph, 0, [&](auto source) { return run(graph, own::Search<unsigned, false>{source}); },
        [&](auto source) { return run(graph, hunch::BreadthFirst{source}); });
    std::printf("| %s | %.2f | %.2f | %.2f | %.2f |\n", name.substr(name.rfind('/') + 1).c_str(),
                ranks(1e-4), ranks(1e-6), paths, hops);
    std::fflush(stdout);
  }
}
