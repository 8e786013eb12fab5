// The readers and writers, and the .hunch files that release 0.1 wrote from the text beside them.
#include <filesystem>
#include <hunch/io/read_graph.hpp>
#include <hunch/io/update_reader.hpp>
#include <hunch/io/vertex_table.hpp>
#include <hunch/io/write_graph.hpp>
#include <hunch/kernels/astar.hpp>
#include <hunch/kernels/sswp.hpp>
#include <hunch/tune/run.hpp>
#include <random>
#include <string>

#include "expect.hpp"

namespace release {

void stored_files() {
  const std::filesystem::path files = HUNCH_SOURCE_DIR "/tests/release/files";
  const hunch::Graph towns = hunch::read_graph(files / "towns.hunch");
  const hunch::Vertex port = towns.vertex("Old Port");
  const hunch::Vertex mill = towns.vertex("Mühle");
  EXPECT(towns.vertex_count() == 4 && towns.edge_count() == 4 && towns.directed() &&
         towns.merged_edge_count() == 1);
  EXPECT(hunch::run(towns, hunch::AStar{port, mill}).distance == 1.5);
  // The heavier copy of the repeated edge was stored too.
  EXPECT(hunch::run(towns, hunch::WidestPaths{port}).values[mill] == 8);

  const hunch::Graph roads = hunch::read_graph(files / "roads.hunch");
  const double estimate = hunch::coordinate_heuristic(roads, roads.vertex("3"))(roads.vertex("1"));
  EXPECT(estimate > 49.9 && estimate < 53);
  EXPECT(hunch::run(roads, hunch::AStar{roads.vertex("1"), roads.vertex("3")}).distance == 70);
  const hunch::Graph sparse = hunch::read_graph(files / "sparse-ids.hunch");
  EXPECT(!sparse.directed() && !sparse.weighted() &&
         sparse.out().degree(sparse.vertex("90000000000")) == 2);

  const hunch::TableOptions table{.separator = ',', .decimal = '.', .header = true};
  const hunch::Graph reversed =
      hunch::read_graph(files / "towns.csv", hunch::ReadOptions{.format = hunch::Format::edge_list,
                                                                .directed = true,
                                                                .weighted = false,
                                                                .table = table,
                                                                .columns = {"target", "1"},
                                                                .names = hunch::Names::text,
                                                                .member = "",
                                                                .coordinates = "",
                                                                .threads = 1});
  EXPECT(!reversed.weighted() && reversed.in().degree(reversed.vertex("Old Port")) == 2);
  using hunch::Format;
  for (const Format format : {Format::matrix_market, Format::metis, Format::ligra, Format::gap,
                              Format::moving_ai, Format::hunch})
    EXPECT(throws<hunch::InputError>([&] { hunch::read_graph(files / "towns.csv", {format}); }));
  EXPECT(hunch::read_graph(files / "roads.gr", {Format::dimacs}).edge_count() == 2);
  EXPECT(hunch::read_graph(files / "sparse-ids.txt",
                           {.format = Format::adjacency, .names = hunch::Names::numbers})
             .edge_count() == 2);

  const hunch::Labels labels = hunch::read_labels(files / "towns-values.csv", towns, table);
  EXPECT(labels.names.at(labels.of_vertex[mill]) == "3" && labels.notes.empty());
  EXPECT(hunch::read_weights(files / "towns-values.csv", towns)[mill] == 3);
  EXPECT(hunch::read_priors(files / "towns-priors.csv", towns).size() == 8);
  hunch::UpdateReader updates(
      files / "towns-updates.txt", towns,
      hunch::UpdateOptions{.batch = 1, .window = {}, .ignore_weights = false, .table = {}});
  EXPECT(updates.next()->new_names == std::vector<std::string>{"Ford"});
  EXPECT(updates.next()->updates.at(0).kind == hunch::Update::Kind::remove && !updates.next());

  const std::filesystem::path copy = std::filesystem::temp_directory_path() /
                                     ("hunch-release-" + std::to_string(std::random_device()()));
  const std::vector<std::string> losses =
      hunch::write_graph(towns, copy, hunch::WriteOptions{.format = "hunch", .threads = 1});
  EXPECT(losses.empty() && hunch::read_graph(copy).vertex("Mühle") == mill);
  EXPECT(throws<hunch::OutputError>([&] { hunch::write_graph(towns, copy / "below.txt"); }));
  std::filesystem::remove(copy);
}

}  // namespace release
