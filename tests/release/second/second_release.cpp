// What was new in release 0.2, as a user would call it. Each expected value is worked out by hand.
// Add to this folder, but never change it to suit a later release.
#include <filesystem>
#include <hunch/compare.hpp>
#include <hunch/graph/builder.hpp>
#include <hunch/graph/generators.hpp>
#include <hunch/graph/prepare.hpp>
#include <hunch/io/read_graph.hpp>
#include <hunch/io/write_graph.hpp>
#include <hunch/kernels/betweenness.hpp>
#include <hunch/kernels/bfs.hpp>
#include <hunch/kernels/closeness.hpp>
#include <hunch/kernels/clustering.hpp>
#include <hunch/kernels/communities.hpp>
#include <hunch/kernels/diameter.hpp>
#include <hunch/kernels/pagerank.hpp>
#include <hunch/kernels/sssp.hpp>
#include <hunch/kernels/triangles.hpp>
#include <hunch/stream.hpp>
#include <random>
#include <string>
#include <string_view>

#include "../expect.hpp"
#include "own_kernels.hpp"

namespace release::second {
namespace {

using Promise = hunch::Guarantee::Kind;

Graph diamond() {
  return hunch::build_graph({{0, 1, 1}, {0, 2, 5}, {1, 2, 2}, {1, 3, 7}, {2, 3, 1}});
}

/// Keeps the first two vertices.
struct Stump {
  hunch::Needs* seen = nullptr;

  static constexpr std::string_view name = "stump";
  static constexpr bool suits(hunch::Traits traits) { return traits.lifts_locally; }

  hunch::Reduction reduce(const Graph& /*graph*/, const hunch::ReduceContext& context) const {
    *seen = context.needs;
    return {.graph = hunch::build_graph({{0, 1}}), .image = {0, 1, 1, 1}, .origin = {0, 1}};
  }
};

void vertex_programs() {
  const Graph graph = diamond();
  // x1 = 1 + x0 / 4, x2 = 1 + (x0 + x1) / 4, x3 = 1 + (x1 + x2) / 4.
  const std::vector<double> right{1, 1.25, 1.5625, 1.703125};
  for (const Graph& form : {graph, hunch::prepare(graph)}) {
    const auto scores = hunch::run(form, Trickle{}, hunch::MaxError{1e-6}, hunch::TopK{2});
    EXPECT(agree(scores.values, right, 1e-6) && scores.guarantee.kind == Promise::certified);
    EXPECT(scores.guarantee.metric == "l1" && scores.guarantee.bound <= 1e-6);
    EXPECT(scores.top.vertices == std::vector<Vertex>{3, 2} && scores.top.certain == 2);
  }
  EXPECT(throws<hunch::UsageError>([&] { hunch::run(graph, Trickle{}, hunch::MaxError{2}); }));

  const auto halved = hunch::run(graph, Halving{}, hunch::MaxError{1000});
  EXPECT(halved.values == std::vector<double>(4, 0) && halved.guarantee.metric == "tenths");
  // The next round would take each of the four from 32 to 16.
  const auto once = hunch::run(graph, Halving{}, hunch::MaxRounds{1}, hunch::Certify{});
  EXPECT(once.values[0] == 32 && once.guarantee.bound >= 6.4 && once.guarantee.bound <= 12.8);

  const auto way = hunch::run(graph, Toward{.source = 0, .target = 3});
  EXPECT(way.values[3] == 4 && way.guarantee.metric == "stretch" && way.guarantee.bound == 0.01);

  EXPECT(hunch::run(graph, Nearby{1}).values == std::vector<int>{0, 1, 1, Nearby::far});
  const auto hops = hunch::run(graph, Nearby{9});
  EXPECT(hops.values == std::vector<int>{0, 1, 1, 2} && hops.guarantee.kind == Promise::exact);
}

void kernel_hooks() {
  const Graph graph = diamond();
  const auto plain = hunch::run(graph, Degrees{});
  EXPECT(plain.values == std::vector<int>{0, 1, 2, 2} && plain.finished && !plain.warm);
  const auto rough = hunch::run(graph, Degrees{.rough = true}, hunch::TopK{3});
  EXPECT(rough.values[0] == 1 && rough.top.certain == 2);
  EXPECT(hunch::run(graph, Degrees{}, hunch::StartFrom{plain}).warm);
  EXPECT(!hunch::run(graph, Degrees{}, hunch::StartFrom{rough}).warm);
  const Graph other = hunch::build_graph({{1, 0}, {2, 0}, {3, 0}});
  EXPECT(hunch::run(graph, Degrees{.instead = &other}).values == std::vector<int>{3, 0, 0, 0});
  EXPECT(hunch::compare(graph, Degrees{.rough = true}).back().accuracy.error >= 0);

  hunch::Needs needs;
  const auto lifted = hunch::run(graph, Degrees{}, Stump{&needs}, hunch::Seed{6});
  EXPECT(lifted.values == std::vector<int>{0, 1, -1, -1} && lifted.lifted && lifted.seed == 6);
  EXPECT(needs.searches_from_all && !needs.may_stay_local && !needs.scales_counts);

  using Kind = hunch::Update::Kind;
  hunch::Stream stream(graph, Degrees{});
  EXPECT(!stream.query().tracked);
  stream.apply({{{Kind::insert, 0, 4}, {Kind::remove, 1, 3}}});
  const auto later = stream.query();
  EXPECT(later.values == std::vector<int>{0, 1, 2, 1, 1} && later.tracked);
  EXPECT(stream.kernel().room == 5);
}

void new_kernels() {
  // A triangle 0 1 2, whose side 0 2 is heavy, with a tail 2 3.
  const Graph kite =
      hunch::build_graph({{0, 1, 1}, {1, 2, 1}, {0, 2, 5}, {2, 3, 2}}, {.directed = false});
  const auto close = hunch::run(kite, hunch::Closeness{});
  EXPECT(agree(close.values, {0.75, 0.75, 1, 0.6}) && agree(close.lower, close.upper));
  EXPECT(agree(hunch::run(kite, hunch::Closeness{.harmonic = true, .weighted = true}).values,
               {1.75, 7.0 / 3, 2, 13.0 / 12}));
  const auto count = hunch::run(kite, hunch::Triangles{.per_vertex = true});
  EXPECT(count.triangles == 1 && agree({count.transitivity}, {0.6}) && count.values[2] == 1 &&
         count.values[3] == 0);
  const auto local = hunch::run(kite, hunch::Clustering{});
  EXPECT(agree(local.values, {1, 1, 1.0 / 3, 0}) && agree({local.mean}, {7.0 / 12}));
  const auto span = hunch::run(kite, hunch::Diameter{.weighted = true});
  EXPECT(span.lower == 4 && span.upper == 4 && span.from + span.to == 3 && span.from % 3 == 0);
  const auto between = hunch::run(kite, hunch::Betweenness{.weighted = true, .edges = true});
  EXPECT(agree(between.values, {0, 2, 2, 0}) && between.edges.size() == 4);
  for (const Edge& edge : between.edges) {
    if (edge.source + edge.target == 5) EXPECT(agree({edge.weight}, {3}));
  }

  EXPECT(hunch::run(kite, hunch::ShortestPaths{.sources = {0, 3}, .cutoff = 1}).values ==
         std::vector<double>{0, 1, hunch::infinity, 0});
  const auto near = hunch::run(kite, hunch::BreadthFirst{.sources = {3}, .cutoff = 1});
  EXPECT(near.values[2] == 1 && near.values[0] == hunch::BreadthFirst::unreachable);
  const Graph pairs = hunch::build_graph({{0, 1, 2}, {2, 3, 2}}, {.directed = false});
  EXPECT(agree({hunch::run(pairs, hunch::Communities{.weighted = true}).modularity}, {0.5}));
  EXPECT(hunch::web_graph(6).vertex_count() == 64 && hunch::web_graph(6).directed());
}

void files() {
  const std::filesystem::path folder = HUNCH_SOURCE_DIR "/tests/release/second/files";
  // Made by `hunch convert --prepare` from wheel.txt: a hub points at a ring of 40, and each of
  // those back. With n = 41 and d = 0.85, the hub's rank h solves h = (1 - d) / n + d (1 - h) / 2.
  const Graph wheel = hunch::read_graph(folder / "wheel.hunch");
  const double hub = ((0.15 / 41) + 0.425) / 1.425;
  std::vector<double> right(41, (1 - hub) / 40);
  right[wheel.vertex("hub")] = hub;
  EXPECT(wheel.edge_count() == 120 && wheel.directed());
  EXPECT(agree(hunch::run(wheel, hunch::PageRank{}, hunch::MaxError{1e-9}).values, right, 1e-9));

  const Graph kite = hunch::read_graph(folder / "kite.gml", {.weight = "km"});
  EXPECT(hunch::run(kite, hunch::ShortestPaths{kite.vertex("a")}).values[kite.vertex("d")] == 4);
  using hunch::Format;
  for (const Format format : {Format::graphml, Format::gexf, Format::pajek, Format::json,
                              Format::matrix, Format::edge_index})
    EXPECT(throws<hunch::InputError>([&] { hunch::read_graph(folder / "kite.gml", {format}); }));
  EXPECT(hunch::read_graph(folder / "kite.gml", {.format = Format::gml, .names = hunch::Names::ids})
             .find("3")
             .has_value());
  static_assert(Format::sif != Format::lgl && hunch::Names::labels != hunch::Names::ids);

  const std::filesystem::path copy = std::filesystem::temp_directory_path() /
                                     ("hunch-release-" + std::to_string(std::random_device()()));
  EXPECT(hunch::write_graph(kite, copy, {.format = "graphml", .attributes = {{"x", {1, 2, 3, 4}}}})
             .empty());
  EXPECT(std::filesystem::remove(copy));
}

}  // namespace

}  // namespace release::second

int main() {
  using namespace release::second;
  for (const auto part : {vertex_programs, kernel_hooks, new_kernels, files}) part();
  std::printf("%d failures\n", release::failures);
  return release::failures == 0 ? 0 : 1;
}
