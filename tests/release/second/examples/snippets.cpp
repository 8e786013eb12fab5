// The manual's shorter snippets, so that they are compiled and run.
#include <algorithm>
#include <atomic>
#include <hunch/hunch.hpp>
#include <iostream>
#include <numeric>
#include <vector>

namespace snippets {

// The largest vertex that reaches each one.
struct LargestAncestor {
  using Answer = hunch::Values<hunch::Vertex>;
  static constexpr hunch::Traits traits{.family = hunch::Family::structure};

  static hunch::Solution<Answer> solve(const hunch::Graph& graph, hunch::Rounds& rounds,
                                       const Answer& /*start*/) {
    std::vector<hunch::Vertex> now(graph.vertex_count());
    std::iota(now.begin(), now.end(), 0);
    auto next = now;
    rounds.visit(graph);     // a filter applies from here on
    while (rounds.next()) {  // false at a limit
      auto [changed, largest] = rounds.sweep([&](hunch::Vertex vertex, std::size_t /*worker*/) {
        next[vertex] = now[vertex];
        for (auto from : rounds.edges().in.neighbors(vertex))
          next[vertex] = std::max(next[vertex], now[from]);
        return next[vertex] == now[vertex] ? 0.0 : 1.0;
      });
      now.swap(next);
      if (!rounds.end(changed)) continue;
      const bool saw_every_edge = rounds.edges().complete;
      return {{now}, saw_every_edge ? hunch::Guarantee::exact("max") : hunch::Guarantee{}};
    }
    return {{now}, {}, false};
  }
};

void own_rounds() {
  auto found = hunch::run(hunch::build_graph({{2, 1}, {1, 0}}), LargestAncestor{});
  std::cout << "ancestor " << found.values[0] << ' ' << to_string(found.guarantee.kind) << '\n';
}

void methods(const hunch::Graph& graph) {
  auto ranks = hunch::run(graph, hunch::PageRank{}, hunch::VCombiner{.pi = 0.4},
                          hunch::GraphGuess{}, hunch::MaxError{1e-3});
  std::cout << ranks.stats.method << '\n';
}

void measures(const hunch::Graph& graph) {
  auto scores = hunch::run(graph, hunch::Closeness{.harmonic = true}, hunch::MaxError{0.05});
  auto bridges = hunch::run(graph, hunch::Betweenness{.weighted = true, .edges = true}).edges;
  double triangles = hunch::run(graph, hunch::Triangles{}, hunch::MaxError{0.01}).triangles;
  std::cout << scores.values.size() << " scores, " << bridges.size() << " edges, " << triangles
            << " triangles\n";
}

void tasks() {
  std::atomic<int> done = 0;
  const std::vector<hunch::Task> first{{.priority = 0, .item = 9}};
  hunch::for_each_task(first, hunch::Snug{},
                       [&](const hunch::Task& task, hunch::TaskPusher& later) {
                         ++done;
                         if (task.item > 0) later.push({task.priority + 1, task.item - 1});
                       });
  std::cout << done << " tasks\n";
}

}  // namespace snippets

int main() {
  snippets::own_rounds();
  snippets::methods(hunch::kron_graph(8));
  snippets::measures(hunch::grid_graph(5));
  snippets::tasks();
}
