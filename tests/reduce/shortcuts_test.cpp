#include "hunch/reduce/parts/shortcuts.hpp"

#include "support/catch.hpp"
#include "support/samples.hpp"

TEST_CASE("the shortcuts marked in bulk are those found one by one, and each has a detour",
          "[reduce]") {
  for (const unsigned seed : {2U, 3U, 6U, 7U}) {
    const Sample sample = random_sample(seed, 5000);
    const Graph graph = sample.graph();
    const Sample::Rows rows = sample.rows();
    hunch::detail::Bitmap changed(sample.count);
    for (Vertex vertex = 0; vertex < sample.count; vertex += 11) changed.set(vertex);
    const auto takes = [](Vertex vertex) { return vertex % 5 != 0; };
    const hunch::detail::Team team(2);
    const hunch::detail::Shortcuts single(graph, changed, team);
    const auto masks = hunch::detail::Shortcuts(graph, changed, team).masks(takes);
    std::size_t marked = 0;
    std::size_t wrong = 0;
    for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
      hunch::EdgeIndex arc = graph.out().offset(vertex);
      for (const Vertex target : graph.out().neighbors(vertex)) {
        const bool dropped = masks.out[arc++];
        const auto is_detour = [&](const auto& middle) {
          return middle.first != vertex && middle.first != target && !changed[middle.first] &&
                 rows[middle.first].contains(target);
        };
        marked += dropped ? 1 : 0;
        wrong += dropped != single.contains(vertex, target, takes) ||
                         (dropped && std::ranges::none_of(rows[vertex], is_detour))
                     ? 1
                     : 0;
      }
      arc = graph.in().offset(vertex);
      for (const Vertex source : graph.in().neighbors(vertex))
        wrong +=
            graph.directed() && masks.in[arc++] != single.contains(source, vertex, takes) ? 1 : 0;
    }
    CAPTURE(seed);
    REQUIRE(marked > 0);
    REQUIRE(wrong == 0);
  }
}
