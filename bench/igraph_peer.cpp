// Times igraph on the graph in a .hunch file; making igraph's own graph is not counted.
// Usage: igraph_peer GRAPH.hunch SOURCE JOB... Prints each job, its median seconds, and a
// number that sums up its answer.
#include <igraph.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "hunch/engine/rounds.hpp"
#include "open_graph.hpp"

int main(int count, char** arguments) {
  if (count < 4) {
    std::cerr << "usage: igraph_peer GRAPH.hunch SOURCE JOB...\n";
    return 2;
  }
  const hunch::Graph given = open_graph(arguments[1]);
  const igraph_integer_t source = given.vertex(arguments[2]);
  igraph_vector_int_t numbers;
  igraph_vector_t weights;
  igraph_vector_t scores;
  igraph_vector_t hubs;
  igraph_matrix_t row;
  igraph_vector_int_init(&numbers, 0);
  for (igraph_vector_t* vector : {&weights, &scores, &hubs}) igraph_vector_init(vector, 0);
  igraph_matrix_init(&row, 0, 0);
  for (hunch::Vertex from = 0; from < given.vertex_count(); ++from) {
    given.out().for_each_edge(from, [&](hunch::Vertex to, double weight) {
      if (!given.directed() && from > to) return;
      igraph_vector_int_push_back(&numbers, from);
      igraph_vector_int_push_back(&numbers, to);
      igraph_vector_push_back(&weights, weight);
    });
  }
  igraph_t graph;
  igraph_create(&graph, &numbers, given.vertex_count(), given.directed());

  const igraph_vs_t all = igraph_vss_all();
  const igraph_vs_t start = igraph_vss_1(source);
  const std::map<std::string, std::function<void()>> jobs{
      {"pagerank",
       [&] {
         igraph_pagerank(&graph, IGRAPH_PAGERANK_ALGO_PRPACK, &scores, nullptr, all, true, 0.85,
                         nullptr, nullptr);
       }},
      {"personalised",
       [&] {
         igraph_personalized_pagerank_vs(&graph, IGRAPH_PAGERANK_ALGO_PRPACK, &scores, nullptr, all,
                                         true, 0.85, start, nullptr, nullptr);
       }},
      {"hits",
       [&] {
         igraph_hub_and_authority_scores(&graph, &hubs, &scores, nullptr, true, nullptr, nullptr);
       }},
      {"communities",
       [&] {
         igraph_community_label_propagation(&graph, &numbers, IGRAPH_ALL, nullptr, nullptr,
                                            nullptr);
       }},
      {"bfs", [&] { igraph_distances(&graph, &row, start, all, IGRAPH_OUT); }},
      {"sssp", [&] { igraph_distances_dijkstra(&graph, &row, start, all, &weights, IGRAPH_OUT); }},
      {"sswp",
       [&] { igraph_widest_path_widths_dijkstra(&graph, &row, start, all, &weights, IGRAPH_OUT); }},
      {"pair",
       [&] {
         igraph_distances_dijkstra(&graph, &row, start, igraph_vss_1(given.out().targets().back()),
                                   &weights, IGRAPH_OUT);
       }},
      {"wcc",
       [&] { igraph_connected_components(&graph, &numbers, nullptr, nullptr, IGRAPH_WEAK); }},
      {"scc",
       [&] { igraph_connected_components(&graph, &numbers, nullptr, nullptr, IGRAPH_STRONG); }},
      {"color",
       [&] {
         igraph_vertex_coloring_greedy(&graph, &numbers, IGRAPH_COLORING_GREEDY_COLORED_NEIGHBORS);
       }},
      {"mst",
       [&] {
         igraph_vector_int_clear(&numbers);
         igraph_minimum_spanning_tree(&graph, &numbers, &weights);
       }},
      {"betweenness", [&] { igraph_betweenness(&graph, &scores, all, true, nullptr); }}};
  // Paths have the sum of their finite values, and scores the largest one's share.
  const auto digest = [&](const std::string& job) {
    double sum = 0;
    if (job == "wcc" || job == "scc")
      return static_cast<double>(igraph_vector_int_max(&numbers) + 1);
    if (job == "mst") {
      for (igraph_integer_t at = 0; at < igraph_vector_int_size(&numbers); ++at)
        sum += igraph_vector_get(&weights, igraph_vector_int_get(&numbers, at));
    } else if (job == "bfs" || job == "sssp" || job == "sswp" || job == "pair") {
      for (igraph_integer_t at = 0; at < igraph_matrix_ncol(&row); ++at) {
        const double value = igraph_matrix_get(&row, 0, at);
        sum += std::isfinite(value) ? value : 0;
      }
    } else if (job != "color" && job != "communities") {
      sum = igraph_vector_max(&scores) / igraph_vector_sum(&scores);
    }
    return sum;
  };
  std::cout.precision(17);
  std::cout << "target " << given.name(given.out().targets().back()) << '\n';
  for (int index = 3; index < count; ++index) {
    std::vector<double> seconds;
    for (const hunch::detail::Stopwatch whole; seconds.size() < 5 && whole.seconds() < 1;) {
      const hunch::detail::Stopwatch clock;
      jobs.at(arguments[index])();
      seconds.push_back(clock.seconds());
    }
    std::ranges::sort(seconds);
    std::cout << arguments[index] << ' ' << seconds[(seconds.size() - 1) / 2] << ' '
              << digest(arguments[index]) << '\n';
  }
}
