// For each .hunch file, a line of JSON: what kind of graph it is, and the seconds that one sweep of
// PageRank takes on plain and on packed rows, beside those of just reading the arcs.
#include <algorithm>
#include <cstdio>
#include <numeric>
#include <vector>

#include "hunch/engine/linear/sweeps.hpp"
#include "hunch/graph/prepare.hpp"
#include "open_graph.hpp"

namespace sweep_study {

namespace detail = hunch::detail;
using hunch::Vertex;

double median_of(std::vector<double> numbers) {
  std::ranges::sort(numbers);
  return numbers[numbers.size() / 2];
}

double seconds_to_read(const hunch::Adjacency& edges, const detail::Team& team) {
  const detail::Stopwatch clock;
  const auto ends = edges.targets();
  [[maybe_unused]] const volatile Vertex sum = team.sum_ranges(
      ends.size(), 1 << 16, [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
        return std::accumulate(ends.data() + first, ends.data() + last, Vertex{0});
      });
  return clock.seconds();
}

/// With its measuring and mixing.
double seconds_to_sweep(const hunch::Graph& graph) {
  constexpr int turns = 4;
  const detail::Plan plan;
  detail::Ledger ledger;
  hunch::Rounds rounds(plan, ledger);
  using Tile = detail::Tile<double>;
  const detail::FixedTerms fixed(
      graph.vertex_count(), [](Vertex /*first*/, Vertex /*size*/, Tile& terms) { terms.fill(1); },
      detail::team_of(rounds));
  const detail::LinearRows rows = detail::rows_for(graph, true, false, 0, rounds);
  const detail::Coefficients<float> coefficients(
      graph, rows, detail::Norm::l1,
      [](Vertex /*first*/, Vertex /*size*/, Tile& gain, Tile& /*spread*/) { gain.fill(0.85); },
      rounds);
  detail::LinearSweeps<float> sweeps(coefficients, fixed, {}, rounds);
  const detail::Safeguard safeguard(0);
  // The first turns touch fresh memory.
  for (int turn = 0; turn < 3; ++turn) sweeps.mix(sweeps.sweep(), safeguard);
  const detail::Stopwatch clock;
  for (int turn = 0; turn < turns; ++turn) sweeps.mix(sweeps.sweep(), safeguard);
  return clock.seconds() / turns;
}

void print_degrees(const char* name, const hunch::Adjacency& edges) {
  std::vector<hunch::EdgeIndex> degrees(edges.vertex_count());
  for (Vertex vertex = 0; vertex < degrees.size(); ++vertex) degrees[vertex] = edges.degree(vertex);
  std::ranges::sort(degrees);
  const auto at = [&](std::size_t percent) {
    return static_cast<double>(degrees[(degrees.size() - 1) * percent / 100]);
  };
  const auto none = static_cast<double>(std::ranges::count(degrees, 0));
  std::printf("\"%s\": [%g, %g, %g, %g], ", name, none / edges.vertex_count(), at(50), at(99),
              at(100));
}

void study(const hunch::Graph& graph) {
  const detail::Stopwatch clock;
  const hunch::Graph prepared = hunch::prepare(graph);
  const double preparing = clock.seconds();
  std::vector<double> read;
  std::vector<double> plain;
  std::vector<double> packed;
  for (int turn = 0; turn < (graph.edge_count() > 20'000'000 ? 1 : 9); ++turn) {
    seconds_to_read(graph.in(), detail::Team());
    read.push_back(seconds_to_read(graph.in(), detail::Team()));
    plain.push_back(seconds_to_sweep(graph));
    packed.push_back(seconds_to_sweep(prepared));
  }
  std::printf("{");
  print_degrees("out", graph.out());
  print_degrees("in", graph.in());
  const detail::RowShape shape = detail::shape_of(graph.in(), graph.out());
  std::printf("\"local\": %g, \"in_runs\": %g, \"arcs\": %g, \"vertices\": %u, ", shape.local,
              shape.in_runs, static_cast<double>(graph.in().arc_count()), graph.vertex_count());
  std::printf("\"prepare\": %g, \"read\": %g, \"plain\": %g, \"packed\": %g}\n", preparing,
              median_of(read), median_of(plain), median_of(packed));
}

}  // namespace sweep_study

int main(int count, char** paths) {
  for (int at = 1; at < count; ++at) sweep_study::study(open_graph(paths[at]));
}
