#include "hunch/io/bytes/output.hpp"
#include "hunch/io/write_graph.hpp"
#include "io/edges_text.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

TEST_CASE("what is written reads back, with its repeated edges", "[io]") {
  const Scratch scratch;
  for (unsigned seed = 0; seed < 30; ++seed) {
    const Sample sample = random_sample(seed);
    const auto summed = [](const Graph& graph) {
      return edges_text(hunch::detail::merged_by(graph, hunch::Merge::sum, hunch::detail::Team(1)));
    };
    for (const std::string name :
         {"a.hunch", "a.txt", "a.csv", "a.tsv", "a.el", "a.wel", "a.mtx"}) {
      CAPTURE(seed, name);
      const bool bare = name.ends_with("el");
      if (bare && sample.weighted != (name == "a.wel")) continue;
      hunch::write_graph(sample.graph(), scratch.path(name));
      const Graph back = hunch::read_graph(
          scratch.path(name), {.directed = bare ? std::optional(sample.directed) : std::nullopt});
      if (name == "a.mtx") {
        REQUIRE((rows_of(back.out()) == sample.rows()));
      } else {
        REQUIRE(summed(back) == summed(sample.graph()));
      }
    }
  }
}

TEST_CASE("awkward names come back as they were, and are no formulas in CSV or TSV", "[io]") {
  const Scratch scratch;
  const std::vector<std::string> names{"\"q\"", "#tag", "'=kept",      "-x",    "=1+1", "@a",
                                       "a b",   "a,b",  "line\nbreak", "t\tab", "x;y"};
  hunch::detail::TextNamesBuilder builder;
  for (const std::string& name : names) builder.add(name);
  hunch::detail::GraphParts parts =
      hunch::detail::parts_of(path_sample(static_cast<Vertex>(names.size()), true).graph());
  parts.names = builder.finish();
  const Graph graph(parts, hunch::detail::Team());
  for (const std::string name : {"a.hunch", "a.csv", "a.tsv", "a.txt", "a.el"}) {
    CAPTURE(name);
    hunch::write_graph(graph, scratch.path(name));
    REQUIRE(edges_text(hunch::read_graph(scratch.path(name))) == edges_text(graph));
  }
  REQUIRE_THAT(Scratch::content(scratch.path("a.csv")), has_text("\n'=1+1,'@a\n"));
  REQUIRE_THAT(Scratch::content(scratch.path("a.tsv")), has_text("\n'=1+1\t'@a\n"));
}

TEST_CASE("a version 1 .hunch file opens whole", "[io]") {
  const Graph graph = hunch::read_graph(HUNCH_SOURCE_DIR "/tests/io/fixtures/version-1.hunch");
  REQUIRE(edges_text(graph) == "Zo\xc3\xab>b c:2.5 a>Zo\xc3\xab:1 b c>b c:7");
  REQUIRE(graph.merged_edge_count() == 1);
  REQUIRE(
      hunch::detail::merged_by(graph, hunch::Merge::sum, hunch::detail::Team()).out().weight(1) ==
      5);
  REQUIRE((rows_of(graph.in()) == reversed(rows_of(graph.out()))));
}

TEST_CASE("any damage to a .hunch file is refused", "[io]") {
  const Scratch scratch;
  const std::string whole = Scratch::content(HUNCH_SOURCE_DIR "/tests/io/fixtures/version-1.hunch");
  for (std::size_t at = 1; at < whole.size(); ++at) {
    CAPTURE(at);
    std::string flipped = whole;
    flipped[at] ^= 0x10;
    REQUIRE_THROWS_WITH(hunch::read_graph(scratch.file("a.hunch", flipped)),
                        has_text("a.hunch") && has_text("byte"));
    REQUIRE_THROWS_WITH(hunch::read_graph(scratch.file("a.hunch", whole.substr(0, at))),
                        has_text("a.hunch") && has_text("byte"));
  }
}

TEST_CASE("a write that is not committed leaves the old file, and nothing else", "[io]") {
  const Scratch scratch;
  const std::string path = scratch.file("kept.txt", "old");
  hunch::detail::Output(path).write("new");
  REQUIRE(Scratch::content(path) == "old");
  REQUIRE(std::distance(std::filesystem::directory_iterator(scratch.path("")), {}) == 1);
  REQUIRE_THROWS_AS(hunch::write_graph(Graph(), scratch.path("no/folder.txt")), hunch::OutputError);
  REQUIRE_THROWS_AS(hunch::write_graph(Graph(), scratch.path("a.gml")), hunch::UsageError);
}

TEST_CASE("GraphML holds values, and says what XML cannot hold", "[io]") {
  const Scratch scratch;
  const Graph graph = hunch::read_graph(scratch.file("in.csv", "from,to\na<b,\"c\x01\"\n"));
  const std::string path = scratch.path("a.graphml");
  REQUIRE(
      hunch::write_graph(graph, path, {.attributes = {{"rank", {0.5, hunch::infinity}}}}).size() ==
      1);
  REQUIRE_THAT(Scratch::content(path),
               has_text(R"(<node id="a&#60;b"><data key="d0">0.5</data>)") &&
                   has_text(R"(<node id="c\x01"><data key="d0">Infinity<)"));
  REQUIRE_THROWS_AS(hunch::write_graph(graph, path, {.attributes = {{"rank", {1}}}}),
                    hunch::UsageError);
}
