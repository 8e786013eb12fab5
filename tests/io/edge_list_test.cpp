#include "io/edges_text.hpp"
#include "support/catch.hpp"

using namespace std::string_literals;

TEST_CASE("an edge list reads alike however it was typed or exported", "[io]") {
  for (const std::string& content :
       {"1 2 0.5\n2 3 1000\n"s, "1 2 0.5\r\n2 3 1e3"s, "1 2 .5\r2 3 +1000\r"s,
        "\xef\xbb\xbf"
        "1\t2\t5e-1\n\n  2 \t 3   1000  \n\x1a"s,
        "# note\n1,2,0.5,\n,,\n% note\n2, 3, 1000,,\n"s, "1;2;0,5\n2;3;1000\n"s,
        "1 2 0,5\n2 3 1000\n"s, "sep=|\n1|2|0.5\n2|3|1000\n"s,
        "\"1\",\"2\",\"0,5\"\n\"2\",\"3\",\"1.000,0\"\n"s, "Weight,TO,From\n0.5,2,1\n1000,3,2\n"s,
        "My export\nsrc,dst,weight\n1,2,0.5\n2,3,1000\n"s,
        ",source,target,note,weight\n0,1,2,\"a, \"\"b\"\"\nc\",0.5\n1,2,3,,1000\n"s,
        "# dst src weight\n2 1 0.5\n3 2 1000\n"s, "user item weight\n1 2 0.5 # first\n2 3 1000\n"s,
        "1 2 {'weight': 0.5}\n2 3 {'x': 1, 'weight': 1000}\n"s,
        "1.0e+00 2.0e+00 5.0e-01\n2.0e+00 3.0e+00 1.0e+03\n"s, "1 2 0.5\n2 3 1000\n1 2 7\n"s,
        "\xff\xfe"
        "1\0 \0"
        "2\0 \0.\0"
        "5\0\n\0"
        "2\0 \0"
        "3\0 \0"
        "1\0e\0"
        "3\0"s}) {
    CAPTURE(content);
    REQUIRE(read_text(content) == "1>2:0.5 2>3:1000");
  }
}

TEST_CASE("names are kept as the file has them", "[io]") {
  REQUIRE(read_text("-5 4000000000000000000\n7 -5\n") == "-5>4000000000000000000 7>-5");
  REQUIRE(read_text("4294967295 999999999\n18446744073709551615 1\n") ==
          "18446744073709551615>1 4294967295>999999999");
  REQUIRE(read_text("from,to\nNew York,C#\n\"a,b\",Zo\xeb\n") == "New York>C# a,b>Zo\xc3\xab");
  REQUIRE(read_text("\xc3\xa9\xeb a\n") == "\xc3\xa9\xc3\xab>a");
  REQUIRE(read_text("01234 00501\n") == "01234>00501");
  REQUIRE(read_text("7 007\n", {.names = hunch::Names::numbers}) == "7>7");
  REQUIRE(read_text("a,b\n#tag,c\n", {.names = hunch::Names::text}) == "#tag>c a>b");
}

TEST_CASE("headers and options set direction and weights", "[io]") {
  REQUIRE(read_text("# Undirected graph\n2 1\n1 2\n3 3\n") == "1-2 3-3");
  REQUIRE(read_text("# Undirected graph\n2 1\n", {.directed = true}) == "2>1");
  REQUIRE(read_text("Source,Target,Type\n2,1,Undirected\n") == "1-2");
  REQUIRE(read_text("1 2 x\n", {.weighted = false}) == "1>2");
  REQUIRE(read_text("1 2\n", {.weighted = true}) == "1>2:1");
  REQUIRE(read_text("id,a,b,n\n9,1,2,4\n", {.columns = {"b", "a", "4"}}) == "2>1:4");
  REQUIRE(read_text("1,2,\"1,234\"\n", {.table = {.decimal = '.'}}) == "1>2:1234");
  REQUIRE(read_text("# nothing\n").empty());
}

TEST_CASE("a bad or doubtful edge list names its line and the way out", "[io]") {
  const std::vector<std::array<std::string, 3>> cases{
      {"1 2\n3\n4 5\n", ":2:", "1 field"},
      {"1 2\n2 3\n3 4 5\n", ":3:", "expected 2"},
      {"1 2 1\n2 3\n3 4 1\n", ":2:", "a weight"},
      {"1 2 1\n2 3 1.x\n", ":2:", "'1.x'"},
      {"1 2 nan\n", ":1:", "from '1' to '2'"},
      {"1 2 1e999\n2 3 1\n", ":1:", "finite"},
      {"1 2\n2 x3\n", ":2:", "--names text"},
      {"1 x\n2 3\n3 4\n", ":1:", "--names text"},
      {"#DIV/0! 2\n2 3\n3 4\n", ":1:", "#DIV/0!"},
      {"7 007\n", "graph: ", "--names"},
      {"1\t2\t1,234\n", ":1:", "--decimal"},
      {"1;2;0,5\n2;3;1.5\n", ":2:", "--decimal"},
      {"a b 0,5\n", ":1:", "--separator"},
      {"New York Boston\n", ":1:", "quotes"},
      {"id,a,b\n1,2,3\n", ":1:", "--columns"},
      {"a,b\nc,d\n#e,f\n", ":3:", "--names text"},
      {"src,dst\n1,2\n\"3,4\n", ":3:", "quote"},
      {"# Nodes: 3 Edges: 3\n1 2\n2 3\n", ":1:", "declares 3 edges"},
      {"1 2\n3 \0\n"s, ":2:", "zero byte"},
      {"1 2\n" + std::string(3000000, '7') + "\n", ":2:", "longer than 1 MiB"},
      {"\xff\xfe"
       "1\0 \0"
       "2"s,
       "byte 4", "inside a character"}};
  for (const auto& [content, place, cause] : cases) {
    CAPTURE(content.substr(0, 50));
    REQUIRE_THROWS_WITH(read_text(content), has_text(place) && has_text(cause));
  }
}

TEST_CASE("line numbers and names hold across blocks", "[io]") {
  std::string content;
  for (int line = 0; line < 90000; ++line)
    content +=
        std::to_string(line) + "," + std::to_string(line + 1) + "," + std::string(90, 'x') + "\r\n";
  const Scratch scratch;
  const hunch::Graph graph = hunch::read_graph(
      scratch.file("large", "src,dst,note\n" + content + "90000,9000000000,\"y\ny\"\n"));
  REQUIRE(graph.edge_count() == 90001);
  REQUIRE(graph.name(graph.out().neighbors(graph.vertex("90000")).front()) == "9000000000");
  REQUIRE_THROWS_WITH(read_text("src,dst,note\n" + content + "5\n" + content + "6\n"),
                      has_text(":90002:"));
}

TEST_CASE("the reading that explains the rows best is taken", "[io]") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"Ann Lee,Bob Ray\n", "Ann Lee>Bob Ray"},
      {"New York,Boston\nBoston,San Jose\n", "Boston>San Jose New York>Boston"},
      {"a, b\nb, c\n", "a>b b>c"},
      {"a,b c\nc a,b\n", "a,b>c c>a,b"},
      {"a\tb\nb c\n", "a>b b>c"},
      {"a b\tc d\n", "a b>c d"},
      {"a;b;0,5\n", "a>b:0.5"},
      {"1,2,2020-01-01 10:00,x\n", "1>2"},
      {"a,b,{'weight': 2, 'x': [1, 2]}\n", "a>b:2"},
      {"a b {'note': \"'weight': 9\", 'weight': np.float64(2.5)}\n", "a>b:2.5"},
      {"\"q\" b {}\n", "\"q\">b"},
      {"\"from\" \"to\"\n\"7\" \"say \\\"hi\\\"\" \"b\"\n", "say \"hi\">b"},
      {"\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n", "a>b"},
      {"\"1\" 10 20\n\"2\" 20 30\n", "10>20 20>30"},
      {",0,1,2\n0,10,20,0.5\n1,20,30,2\n2,30,10,3\n", "10>20:0.5 20>30:2 30>10:3"},
      {"0,1\n1,2\n", "0>1 1>2"},
      {"1 2 3\n2 3 1\n3 1 2\n", "1>2:3 2>3:1 3>1:2"},
      {"0 1 5\n1 0 2\n1 2 0\n", "0>1:5 1>0:2 1>2:0"},
      {"# Nodes: 2 Edges: 3\n0 1 1\n1 0 1\n1 1 0\n", "0>1:1 1>0:1 1>1:0"},
      {"graph b {}\n", "graph>b"},
      {"u v\nv w\n", "u>v v>w"},
      {"node1 node2\nnode3 node4\n", "node1>node2 node3>node4"},
      {"source,target\na,b\nsource,target\nb,c\n", "a>b b>c"},
      {"id,user_from,user_to,start_time,end_time\n9,1,2,5,6\n", "1>2"},
      {"hero,comic,pages\nant,bee,3\n", "ant>bee:3"},
      {"a b\n#a c\nb c\n", "a>b b>c"},
      {"#a #b\n#b #c\n", "#a>#b #b>#c"},
      {"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",0,0,1\n\"3\",0,0,0\n", "1>2 2>3"},
      {"\"\",\"V1\",\"V2\"\n\"1\",5,6\n\"2\",6,7\n", "5>6 6>7"},
      {"\"a.b\" \"c\"\n\"a b\" 0 2\n\"c\" 0 0\n", "a b>c:2"},
      {";a;b\na;0;0,5\nb;0,5;0\n", "a-b:0.5"},
      {"#node1\tnode2\tfusion\tcombined_score\na\tb\t0\t0.9\n", "a>b:0.9"},
      {"# u v d\n1 2 3\n", "1>2:3"},
      {"to,from,\nb,a,0\nc,b,1\n", "a>b b>c"},
      {"name,a,b\na,0,2\nb,,0\n", "a>b:2"},
      {"0 1 2 3 4 5 6 7\n1 1 1 1 1 1 1 1\n", "0>1 1>1 2>1 3>1 4>1 5>1 6>1 7>1"}};
  for (const auto& [content, edges] : cases) {
    CAPTURE(content);
    CHECK(read_text(content) == edges);
  }
}

TEST_CASE("a row beyond the sample that contradicts it is an error", "[io]") {
  std::string rows;
  for (int row = 0; row < 1100; ++row) rows += "a" + std::to_string(row) + " b\n";
  for (const std::string late : {"c,d\n", "c d 5\n", "#c d\n"})
    REQUIRE_THROWS_WITH(read_text(rows + late), has_text(":1101:"));
}
