#include <map>
#include <set>

#include "io/edges_text.hpp"
#include "support/catch.hpp"

namespace {

using NamedEdges = std::map<std::pair<std::string, std::string>, double>;

NamedEdges named_edges(const hunch::Graph& graph, bool inward = false) {
  NamedEdges edges;
  const hunch::Adjacency& rows = inward ? graph.in() : graph.out();
  for (hunch::Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    REQUIRE(std::ranges::is_sorted(rows.neighbors(vertex)));
    rows.for_each_edge(vertex, [&](hunch::Vertex other, double weight) {
      edges[{graph.name(inward ? other : vertex), graph.name(inward ? vertex : other)}] = weight;
    });
  }
  REQUIRE(edges.size() == rows.arc_count());
  return edges;
}

}  // namespace

TEST_CASE("text names of any length and spelling keep their edges", "[io]") {
  std::mt19937 random(1);
  // They differ in one byte, at every place of every length; some need the careful parser.
  std::vector<std::string> names{"-x", "(y)", "a#b", "it's", "x{", "\xc3\xa9t\xc3\xa9", "17", "a!"};
  for (std::size_t size = 1; size < 20; ++size) {
    for (std::size_t at = 0; at <= size; ++at)
      names.push_back(std::string(size + 1, 'a').replace(at, 1, "b").substr(0, size));
  }
  for (const std::string separator : {" ", "\t", ","}) {
    if (separator == "\t") names.insert(names.end(), {"New York", "New Yorker"});
    for (const bool weighted : {false, true}) {
      std::string text =
          "source" + separator + "target" + (weighted ? separator + "weight\n" : "\n");
      const std::string header = text;
      NamedEdges expected;
      for (int line = 0; line < 1500; ++line) {
        const std::pair ends(names[random() % names.size()], names[random() % names.size()]);
        const int weight = weighted ? line - 5 : 1;
        expected.emplace(ends, weight);
        // Quotes, and a no-break space at either end, are no part of a name.
        const std::string quote = line % 7 == 1 ? "\"" : "";
        text.append(line % 7 == 2 ? "\xc2\xa0" : "").append(quote).append(ends.first).append(quote);
        text.append(separator).append(ends.second).append(line % 7 == 3 ? "\xc2\xa0" : "");
        if (weighted) text.append(separator).append(std::to_string(weight));
        text += '\n';
        if (line % 500 == 499) text += header + "# a comment\n";
      }
      CAPTURE(separator, weighted);
      REQUIRE((named_edges(hunch::read_graph(Scratch().file("g", text))) == expected));
    }
  }
}

TEST_CASE("an error after rows of text names has its line", "[io]") {
  std::string text;
  for (int line = 0; line < 40; ++line) text += "v" + std::to_string(line) + " w 1\n";
  REQUIRE_THROWS_WITH(read_text(text + "v w heavy\n"), has_text(":41:"));
  text.clear();
  for (int line = 0; line < 40; ++line) text += std::to_string(line) + " 7\n";
  REQUIRE_THROWS_WITH(read_text(text + "8 l7\n9 l7\n"), has_text(":41: found the name 'l7'"));
}

TEST_CASE("numbers of every length are read beside each other", "[io]") {
  const std::string digits = "1908273645";
  for (std::size_t left = 1; left <= 10; ++left) {
    for (std::size_t right = 1; right <= 10; ++right) {
      const std::string edge = digits.substr(0, left) + ">" + std::string(right, '9');
      REQUIRE(read_text("0 0\n" + std::string(edge).replace(left, 1, " ") + "\n") == "0>0 " + edge);
    }
  }
  REQUIRE(read_text("1 2\n3 04\n") == "1>2 3>04");
  REQUIRE(read_text("1 2\n03 4\n") == "03>4 1>2");
}

TEST_CASE("a sorted edge list gives its rows in both directions", "[io]") {
  std::mt19937 random(2);
  std::set<std::pair<unsigned, unsigned>> edges;
  std::uniform_int_distribution<unsigned> any(0, 59);
  while (edges.size() < 400) edges.insert(std::minmax({any(random), any(random)}));
  for (const bool directed : {false, true}) {
    for (const bool repeats : {false, true}) {
      std::string text;
      NamedEdges expected;
      for (const auto& [source, target] : edges) {
        const std::string from = std::to_string(source);
        const std::string to = std::to_string(target);
        const unsigned weight = (60 * source) + target;
        for (int copy = repeats ? 1 : 0; copy >= 0; --copy)
          text.append(from).append(" ").append(to).append(" ").append(
              std::to_string(weight + copy)) += '\n';
        expected[{from, to}] = weight;
        if (!directed) expected[{to, from}] = weight;
      }
      const auto graph = hunch::read_graph(Scratch().file("g", text), {.directed = directed});
      REQUIRE((named_edges(graph) == expected && named_edges(graph, true) == expected));
    }
  }
}
