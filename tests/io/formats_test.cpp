#include "hunch/io/read_any.hpp"
#include "io/edges_text.hpp"
#include "support/catch.hpp"

TEST_CASE("each format is known by its content, and read to its specification", "[io]") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"%%MatrixMarket matrix coordinate real general\n% note\n2 2 2\n1 2 .5\n2 2 -1\n",
       "1>2:0.5 2>2:-1"},
      {"%%matrixmarket MATRIX Coordinate Pattern Symmetric\n3 3 1\n3 1\n", "1-3"},
      {"%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 4\n", "1>2:-4 2>1:4"},
      {"%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n", "r1-c2"},
      {"%MatrixMarket matrix coordinate real symmetric\n% 3 3 2\n2 1 5\n3 2 6\n", "1-2:5 2-3:6"},
      {"%%MatrixMarket matrix array real general\n2 2\n0\n3\n4\n0\n", "1>2:4 2>1:3"},
      {"%%MatrixMarket matrix array integer symmetric\n3 3\n0\n5\n0\n6\n7\n0\n",
       "1-2:5 2-2:6 2-3:7"},
      {"%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n0\n2\n", "2>3:-2 3>2:2"},
      {"% asym dynamic\n% 4 3 3\n1 2 +1 100\n2 3 +1 101\n3 1 +1 102\n2 3 -1 200\n", "1>2 3>1"},
      {"% sym dynamic\n5 7 -1 9\n7 5 +1 3\n7 8 -1 1\n8 7 +1 2\n", "7-8"},
      {"% asym positive\n1 2\n1 3 4\n2 3\n", "1>2:1 1>3:4 2>3:1"},
      {"% asym posweighted\n% 1 3 3\n3 1 2.5 1999\n", "3>1:2.5"},
      {"% sym unweighted\n20 10 1 1999\n", "10-20"},
      {"% bip unweighted\n1 1\n", "c1-r1"},
      {"c note\np sp 3 2\na 1 2 7\nc note\na 3 1 0\n", "1>2:7 3>1:0"},
      {"p tw 3 1\n3 2\n", "2-3"},
      {"p edge 2 1\ne 1 2\n", "1-2"},
      {"% note\n4 2\n2\n1 4\n\n2\n", "1-2 2-4"},
      {"2 1 111 2\n9 8 8 2 5\n9 8 8 1 5\n", "1-2:5"},
      {"WeightedAdjacencyGraph\n3\n2\n0\n0\n1\n2\n0\n7\n8\n", "1>2:7 2>0:8"},
      {"type octile\nheight 2\nwidth 3\nmap\n..T\n@.W\n", "0,0-1,0:1 1,0-1,1:1"}};
  for (const auto& [content, edges] : cases) {
    CAPTURE(content);
    REQUIRE(read_text(content) == edges);
    if (content[0] != '2') REQUIRE(read_text(content, {}, "misnamed.csv") == edges);
  }
  REQUIRE_THAT(read_text("type octile\nheight 2\nwidth 2\nmap\n..\n..\n"),
               has_text("0,0-1,1:1.414213562373"));
  REQUIRE(read_text("1 2 3\n4\n3: 1\n", {.format = hunch::Format::adjacency}) == "1>2 1>3 3>1");
  REQUIRE(read_text("p tw 2 1\n1 2\n", {.directed = true}) == "1>2 2>1");
}

TEST_CASE("a file that breaks its format names the place", "[io]") {
  const std::vector<std::array<std::string, 3>> cases{
      {"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", ":2:", "declares 2 edges"},
      {"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n", ":3:", "1 to 2"},
      {"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 1\n", ":3:", "1 to 2"},
      {"%%MatrixMarket matrix coordinate pattern general\n5000000000 5000000000 1\n",
       ":2:", "32-bit"},
      {"p sp 5 99999999999999\n", ":1:", "memory"},
      {"p sp 2 1\na 1 2\n", ":2:", "weight"},
      {"p sp 2 1\na 1 2 3\na 2 1 3\n", ":1:", "correct the header"},
      {"p aux sp co 2\nv 1 0 0\n", ":1:", "coordinates"},
      {"AdjacencyGraph\n2\n2\n0\n1\n1\n", ":6:", "the file ends"},
      {"AdjacencyGraph\n2\n1\n0\n1\n2\n", ":6:", "0 to 1"},
      {"type octile\nheight 2\nwidth 2\nmap\n..\n.\n", ":6:", "width"},
      {"%%MatrixMarket matrix array real general\n2 2\n1\n0\n1\n", ":2:", "declares 4 values"},
      {"<?xml version='1.0'?>\n<svg>\n", ":1:", "XML page"}};
  for (const auto& [content, place, cause] : cases) {
    CAPTURE(content);
    REQUIRE_THROWS_WITH(read_text(content), has_text(place) && has_text(cause));
  }
  REQUIRE_THROWS_WITH(read_text("3 2\n2 3\n1\n2\n", {}, "a.graph"),
                      has_text(":2:") && has_text("does not list"));
  REQUIRE_THROWS_WITH(read_text("3 3\n2 3\n1 3\n", {}, "a.graph"), has_text("declares 3 vertices"));
}

TEST_CASE("files beside a graph are read with it", "[io]") {
  const Scratch scratch;
  scratch.file("a.v", "1\n2\n9\n");
  scratch.file("a.properties", "graph.a.directed = false\n");
  const hunch::Graph graph = hunch::read_graph(scratch.file("a.e", "2 1\n"));
  REQUIRE(edges_text(graph) == "1-2");
  REQUIRE(graph.vertex("9") == 2);
  REQUIRE_THROWS_WITH(hunch::read_graph(scratch.file("a.e", "2 5\n")),
                      has_text("'5'") && has_text("a.v"));
  scratch.file("b.co", "p aux sp co 2\nv 2 -3 4\nv 1 0 0\n");
  const Graph placed = hunch::read_graph(scratch.file("b.gr", "p sp 2 0\n"));
  REQUIRE(hunch::detail::parts_of(placed).coordinates[1].x == -3);
}

TEST_CASE("published files that bend their format are read, with a note", "[io]") {
  REQUIRE(read_noted("p edge 3 2\nn 1 5\nn 2 1\nn 3 1\ne 1 2\ne 2 3\n", "vertex weights") ==
          "1-2 2-3");
  REQUIRE(read_noted("p edge 3 4\ne 1 2\ne 2 3\n", "each twice") == "1-2 2-3");
  REQUIRE(read_noted("3 3 3\n2 1\n3 1\n3 2\n", "pattern general", "a.mtx") == "2>1 3>1 3>2");
  const std::string counted = "% asym unweighted\n% 3 3 3\n1 2 5\n1 3 1\n2 3 1\n";
  REQUIRE(read_noted(counted, "--weighted") == "1>2 1>3 2>3");
  REQUIRE(read_text(counted, {.weighted = true}) == "1>2:5 1>3:1 2>3:1");
  REQUIRE(read_text("% directed\n4 5 0\n2 3\n3\n4\n1\n",
                    {.format = hunch::Format::metis, .directed = true}) == "1>2 1>3 2>3 3>4 4>1");
}

TEST_CASE("a header is found after any length of comments", "[io]") {
  for (const auto& [top, mark, rest] : std::vector<std::array<std::string, 3>>{
           {"%%MatrixMarket matrix coordinate real general\n", "%", "2 2 1\n1 2 7\n"},
           {"", "c", "p sp 2 1\na 1 2 7\n"},
           {"", "#", "w,to,from\n7,2,1\n"}}) {
    std::string text = top;
    while (text.size() < 300000) text += mark + " " + std::string(70, 'x') + "\n";
    REQUIRE(read_text(text + rest) == "1>2:7");
  }
}

TEST_CASE("a Graphalytics graph is held to its properties", "[io]") {
  const Scratch scratch;
  scratch.file("g.v", "1\n2\n3\n4\n");
  scratch.file("g.properties",
               "graph.g.meta.vertices = 4\ngraph.g.meta.edges 2\ngraph.g.directed: false\n"
               "graph.other.directed = true\n");
  REQUIRE(edges_text(hunch::read_graph(scratch.file("g.e", "1 2\n2 3\n"))) == "1-2 2-3");
  REQUIRE_THROWS_WITH(hunch::read_graph(scratch.file("g.e", "1 2\n")),
                      has_text("declares 2 edges"));
  scratch.file("g.v", "1\n2\n3\n");
  REQUIRE_THROWS_WITH(hunch::read_graph(scratch.file("g.e", "1 2\n2 3\n")),
                      has_text("declares 4 vertices"));
}

namespace {

hunch::Graph read_within_a_mebibyte(const std::string& content, hunch::Format format) {
  const Scratch scratch;
  hunch::detail::Input input(scratch.file("graph", content));
  hunch::detail::TextReader reader(std::move(input.stream()), 1 << 20);
  hunch::detail::GraphParts parts;
  return hunch::detail::read_text(reader, format, input, parts, {}, hunch::detail::Team(1));
}

}  // namespace

TEST_CASE("text that would not fit in the memory is refused", "[io]") {
  for (const auto& [top, row] : std::vector<std::pair<std::string, std::string>>{
           {"", "1 2\n"},
           {"", "a b\n"},
           {"*Vertices 2\n*Arcs\n", "1 2\n"},
           {"", "a pp b\n"},
           {"%%MatrixMarket matrix array real general\n300 300\n", "1\n"}}) {
    CAPTURE(top, row);
    std::string text = top;
    for (int line = 0; line < 90000; ++line) text += row;
    REQUIRE_THROWS_WITH(read_within_a_mebibyte(text, hunch::Format::detect),
                        has_text("1 MiB of memory"));
  }
  // Blank lines take none.
  REQUIRE(edges_text(read_within_a_mebibyte("2 1\n2\n1\n" + std::string(3000000, '\n'),
                                            hunch::Format::metis)) == "1-2");
  REQUIRE_THROWS_WITH(read_text("4 2\n2\n% a\n\n% b\n1\n3\n", {}, "a.graph"), has_text(":2:"));
  REQUIRE_THROWS_WITH(read_text("4 1\n\n% a\n\n% b\n\n3\n", {}, "a.graph"), has_text(":7:"));
}
