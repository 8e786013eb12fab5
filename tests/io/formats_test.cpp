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
      {"<?xml version='1.0'?>\n<graphml>\n", ":1:", "GraphML"},
      {"*Vertices 2\n", ":1:", "Pajek"},
      {"graph\n[\n", ":1:", "GML"}};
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
  REQUIRE(hunch::read_graph(scratch.file("b.gr", "p sp 2 0\n")).parts().coordinates[1].x == -3);
}
