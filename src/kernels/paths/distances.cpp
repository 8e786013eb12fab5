#include "hunch/kernels/distances.hpp"

#include "descriptor.hpp"

namespace hunch::driver {
namespace {

DistanceTable make(Job& job, const Request& asked) {
  const bool has_sources = asked.has("--from") || asked.has("--sources");
  if (asked.command != Command::reduce && asked.has("--pairs") == has_sources)
    throw UsageError("distances needs either --pairs, or for a table --sources or --from");
  DistanceTable kernel{.sources = job.listed_vertices("--from", "--sources"),
                       .targets = job.listed_vertices("--to", "--targets"),
                       .paths = asked.flag("--paths")};
  const std::vector<Vertex> ends = job.vertex_rows("--pairs", 2);
  for (std::size_t at = 0; at < ends.size(); at += 2)
    kernel.pairs.emplace_back(ends[at], ends[at + 1]);
  return kernel;
}

void show(PairDistances& answer, const Job& job, Shown& shown) {
  shown.array("distances", answer.distances);
  shown.array("sources", {answer.sources, Kind::vertices});
  shown.array("targets", {answer.targets, Kind::vertices});
  shown.findings = {{"pairs", static_cast<double>(answer.distances.size())}};
  shown.reach(answer.distances, infinity);
  if (job.request().flag("--paths")) {
    std::vector<Vertex>& steps = shown.kept.emplace_back();
    std::vector<Vertex>& sizes = shown.kept.emplace_back();
    for (const std::vector<Vertex>& path : answer.paths) {
      steps.insert(steps.end(), path.begin(), path.end());
      sizes.push_back(static_cast<Vertex>(path.size()));
    }
    shown.array("steps", {steps, Kind::vertices});
    shown.array("path_sizes", {sizes, Kind::counts});
  }
  shown.table.by_vertex = false;
  if (job.request().returns_values) {
    // Python shapes the array by this.
    shown.array("is_table", {shown.kept.emplace_back(answer.is_table ? 1 : 0), Kind::counts});
    return;
  }
  const std::size_t rows = job.request().output.empty() ? 0 : answer.distances.size();
  std::vector<Vertex>& sources = shown.kept.emplace_back(rows);
  std::vector<Vertex>& targets = shown.kept.emplace_back(rows);
  for (std::size_t row = 0; row < rows; ++row)
    std::tie(sources[row], targets[row]) = answer.pair(row);
  shown.column("u", {sources, Kind::vertices});
  shown.column("v", {targets, Kind::vertices});
  shown.column("distance", std::span(answer.distances).first(rows));
  if (job.request().flag("--paths")) shown.path_column = std::span(answer.paths).first(rows);
}

}  // namespace

const Described<DistanceTable> distances(
    {.name = "distances",
     .summary = "The distances of many pairs, or a table of them",
     .error = "it is exact",
     .example = "roads.gr --from depots.txt --to shops.txt -o table.csv",
     .options = {{"--pairs", Type::pairs, "FILE", "'source target' lines"},
                 {"--from", Type::listed, "FILE", "The sources of a table, one on each line"},
                 {"--to", Type::listed, "FILE", "Its targets (default: every vertex)"},
                 {"--sources", Type::vertices, "V,...", "In place of --from"},
                 {"--targets", Type::vertices, "V,...", "In place of --to"},
                 {"--paths", Type::flag, "", "Find a shortest path for each distance too"}}},
    make, show);

}  // namespace hunch::driver
