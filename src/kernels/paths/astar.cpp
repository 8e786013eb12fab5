#include "hunch/kernels/astar.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<AStar> astar(
    {.name = "astar",
     .summary = "The shortest path between two vertices",
     .error = "the distance is at most 1 + E times the true one",
     .example = "city.map --source 357,94 --target 351,91",
     .options = {options::source, {"--target", Type::vertex, "V", "The vertex to reach"}},
     .reads_coordinates = true},
    [](Job& job, const Request&) { return AStar{job.vertex("--source"), job.vertex("--target")}; },
    [](Route& route, const Job& job, Shown& shown) {
      shown.values(route.values);
      shown.array("path", {route.path, Kind::vertices});
      shown.path = route.path;
      shown.findings = {{"distance", route.distance},
                        {"path_vertices", static_cast<double>(route.path.size())}};
      if (job.request().output.empty()) return;
      std::vector<Vertex>& steps = shown.kept.emplace_back(route.values.size(), no_vertex);
      for (Vertex step = 0; step < route.path.size(); ++step) steps[route.path[step]] = step;
      shown.column("step", {steps, Kind::counts});
    });

}  // namespace hunch::driver
