#include "runner.hpp"

#include <map>
#include <string_view>

#include "commands.hpp"

std::unique_ptr<cli::Runner> cli::runner_of(Job& job) {
  static const std::map<std::string_view, std::unique_ptr<Runner> (*)(Job&)> makers{
      {"pagerank", pagerank},
      {"hits", hits},
      {"bp", bp},
      {"labelprop", labelprop},
      {"communities", communities},
      {"bfs", bfs},
      {"sssp", sssp},
      {"sswp", sswp},
      {"astar", astar},
      {"wcc", wcc},
      {"scc", scc},
      {"color", color},
      {"mst", mst},
      {"betweenness", betweenness},
      {"closeness", closeness},
      {"triangles", triangles},
      {"clustering", clustering},
      {"diameter", diameter}};
  return makers.at(job.request().kernel)(job);
}
