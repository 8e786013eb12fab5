// The formats with attributes, in the manner of the programs that write them.
#include "io/edges_text.hpp"
#include "support/catch.hpp"

namespace {

void check_documents(const std::vector<std::pair<std::string, std::string>>& cases) {
  for (const auto& [content, edges] : cases) {
    CAPTURE(content);
    CHECK(read_text(content) == edges);
  }
}

void check_refusals(const std::vector<std::array<std::string, 3>>& cases) {
  for (const auto& [content, place, cause] : cases) {
    CAPTURE(content.substr(0, 200));
    CHECK_THROWS_WITH(read_text(content), has_text(place) && has_text(cause));
  }
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

// No start of a document may pass for the whole.
void check_cuts(const std::string& whole, hunch::Format format) {
  for (std::size_t size = 0; size < whole.size(); ++size) {
    CAPTURE(whole.substr(0, size));
    REQUIRE_THROWS_AS(read_text(whole.substr(0, size), {.format = format}), hunch::InputError);
  }
}

}  // namespace

TEST_CASE("GML is read as its writers write it", "[io]") {
  const std::string labelled =
      "Creator \"me\"\n# note\ngraph\n[\n node[id 1 label \"Zo&euml; &#38; co\" graphics [ x 1 ]]\n"
      " node [ label \"two\nlines\" id 2 ] edge [ source 2 target 1 value 2.5 ] ]";
  check_documents(
      {{labelled, "Zo\xc3\xab & co-two\nlines:2.5"},
       {"graph [ edge [ source 1 target 0 ] directed 1 node [ id 0 ] node [ id 1 ] ]", "1>0"},
       {"graph [ node [ id 0 ] node [ id 1 ] edge [ source 1 target 0 directed 1 ] ]", "1>0"},
       {"graph [ node [ id 0 ] edge [ source 0 target 0 value 3 ] edge [ source 0 target 0 "
        "value \"x\" weight 2 ] ]",
        "0-0:1"}});
  REQUIRE(read_text(labelled, {.names = hunch::Names::ids}) == "1-2:2.5");
  REQUIRE(read_noted("graph [ node [ id 0 label \"a\" ] node [ id 1 label \"a\" ] edge [ source 0 "
                     "target 1 ] ]",
                     "labels repeat") == "0-1");
  check_refusals(
      {{"graph [ node [ id 0 ]\nedge [ source 0 target 1 ] ]", "'1'", "does not list"},
       {"graph [ node [ id 0 ]\nedge [ source 0 target 0 weight NAN ] ]", ":2:", "--unweighted"},
       {"graph [ ]\ngraph [ ]", ":2:", "second graph"},
       {"graph [" + repeated(" a [", 300), ":1:", "200 deep"}});
  check_cuts(labelled, hunch::Format::gml);
}

TEST_CASE("Pajek is read in all its sections", "[io]") {
  check_documents(
      {{"*Network n\n% note\n*Vertices 3\n1 \"a b\" 0.1 0.2\n3 c\n*Arcs\n*Edges\n1 3 2 c Red\n2 "
        "3\n",
        "2-c:1 a b-c:2"},
       {"*Vertices 3\n*Arcs :1 \"likes\"\n1 2\n*Edges\n2 3\n", "1>2 2>3 3>2"},
       {"*vertices 3\n*arcslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n", "1>2 1>3"},
       {"*Vertices 2\n*Matrix\n0 3\n0.0 0\n", "1>2:3"},
       {"*Vertices 3 1\n*Matrix\n0 4\n", "1-3:4"}});
  REQUIRE(hunch::read_graph(Scratch().file("a", "*Vertices 9\n*Edges\n1 2\n")).vertex_count() == 9);
  REQUIRE(read_noted("Who likes whom\n*Vertices 2\n*Arcs\n1 2\n", "text above", "a.net") == "1>2");
  check_refusals({{"*Vertices 2\n*Edges\n1 3\n", "'3'", "does not list"},
                  {"*Vertices 2\n*Edges\n1\n", ":3:", "lacks an end"},
                  {"*Vertices 2\n*Matrix\n0 1\n", ":1:", "declares 4 cells"},
                  {"*Vertices 99999999999\n", ":1:", "32-bit"}});
}

TEST_CASE("SIF has lone vertices, several targets, and spaces between tabs", "[io]") {
  REQUIRE(read_text("a likes b c\nd\n", {}, "a.sif") == "a>b a>c");
  REQUIRE(hunch::read_graph(Scratch().file("a.sif", "a likes b c\nd\n")).vertex_count() == 4);
  REQUIRE(read_text("a b\tbinds to\tc d\n", {}, "a.sif") == "a b>c d");
  REQUIRE_THROWS_WITH(read_text("a b\n", {}, "a.sif"), has_text("--format edgelist"));
  REQUIRE(read_text("a b\n", {.format = hunch::Format::edge_list}, "a.sif") == "a>b");
}

#ifdef HUNCH_WITH_EXPAT

TEST_CASE("GraphML is read as its writers write it", "[io]") {
  const auto graphml = [](const std::string& keys, const std::string& body) {
    return "<graphml>" + keys + "<graph edgedefault='directed'>" + body + "</graph></graphml>";
  };
  const std::string drawn =
      graphml("<key for='node' id='d6' yfiles.type='nodegraphics'/>",
              "<node id='n0'><data "
              "key='d6'><y:GroupNode><y:NodeLabel>Group</y:NodeLabel><y:NodeLabel>Folder"
              "</y:NodeLabel></y:GroupNode></data><graph edgedefault='directed'><node "
              "id='n0::n0'><data key='d6'>"
              "<y:ShapeNode><y:NodeLabel>In<y:LabelModel> </y:LabelModel>\n "
              "</y:NodeLabel></y:ShapeNode></data></node>"
              "</graph></node><edge source='n0::n0' target='n0'/>");
  const auto labelled = [&](const std::string& key) {
    return graphml(
        "<key id='" + key + "' for='node' attr.name='label'/>",
        "<node id='1'><data key='" + key + "'>a</data></node><edge source='1' target='1'/>");
  };
  check_documents(
      {{drawn, "In>Group"},
       {labelled("label"), "a>a"},  // Gephi
       {labelled("d0"), "1>1"},     // NetworkX
       {graphml("<key id='d9' for='edge' attr.name='length' attr.type='string'/><key id='d8' "
                "for='edge' attr.name='osmid'/>",
                "<node id='10'/><node id='20'/><edge source='10' target='20' id='0'><data "
                "key='d8'>[1, 2]</data>"
                "<data key='d9'>12.5</data></edge>"),
        "10>20:12.5"},
       {graphml("<key id='w' for='edge' attr.name='weight'><default>4</default></key>",
                "<edge source='a' target='b' directed='false'/><edge source='b' target='c'><data "
                "key='w'> 2 </data></edge>"),
        "a>b:4 b>a:4 b>c:2"},
       {"\n<?xml version='1.0' encoding='windows-1252'?>\n<!DOCTYPE graphml SYSTEM 'graphml.dtd'>" +
            graphml("", "<edge source='\x80' target='\xe9'/>"),
        "\xe2\x82\xac>\xc3\xa9"}});
  check_refusals({{graphml("", "\n<hyperedge/>"), ":2:", "hyperedge"},
                  {graphml("", "</graph>\n<graph>"), ":2:", "second graph"},
                  {graphml("", "\n\n<edge source='a'/>"), ":3:", "lacks an end"},
                  {graphml("", "\n<node id='a'></edge>"), ":2:", "broken"},
                  {graphml("", repeated("<a>", 300)), ":1:", "200 deep"}});
  check_cuts(drawn, hunch::Format::graphml);
}

TEST_CASE("XML entities are not followed", "[io]") {
  const Scratch scratch;
  const std::string outside = scratch.file("outside.txt", "<node id='outside'/>");
  const std::string body = "<graphml><graph>&e;</graph></graphml>";
  check_refusals(
      {{"<!DOCTYPE graphml [<!ENTITY e SYSTEM '" + outside + "'>]>" + body, "'e'", "not followed"},
       {"<!DOCTYPE graphml [<!ENTITY e 'text'>]>" + body, "'e'", "not followed"},
       {"<!DOCTYPE graphml SYSTEM '" + scratch.file("a.dtd", "<!ENTITY e 'text'>") + "'>" + body,
        "'e'", "not followed"}});
}

TEST_CASE("GEXF is read as its writers write it", "[io]") {
  const std::string nodes =
      "<nodes><node id='0.0' label='a'><viz:size value='3'/></node><node id='1.0' "
      "label='b'/></nodes>";
  const std::string gephi = "<gexf><graph>" + nodes +
                            "<edges><edge source='1.0' target='0.0' weight='2.0'/><edge "
                            "source='1.0' target='1.0'/></edges></graph></gexf>";
  check_documents(
      {{gephi, "a-b:2 b-b:1"},
       {"<gexf><graph defaultedgetype='directed'><attributes class='edge'><attribute id='0' "
        "title='cost'>"
        "<default>9</default></attribute></attributes>" +
            nodes +
            "<edges><edge source='0.0' target='1.0' type='mutual'><attvalues><attvalue for='0' "
            "value='3'/>"
            "</attvalues></edge><edge source='0.0' target='0.0'/></edges></graph></gexf>",
        "a>a:9 a>b:3 b>a:3"}});
  check_cuts(gephi, hunch::Format::gexf);
}

#else

TEST_CASE("without Expat, XML names the target that reads it", "[io]") {
  REQUIRE_THROWS_WITH(read_text("<graphml/>"), has_text("hunch::xml"));
}

#endif
#if defined(HUNCH_WITH_NLOHMANN_JSON) || defined(HUNCH_WITH_YAJL)

TEST_CASE("JSON is read as its writers write it", "[io]") {
  const std::string networkx3 =
      R"({"directed": true, "multigraph": true, "graph": {"nodes": ["x"], "directed": false}, "nodes": [{"id": "a", "x": NaN},)"
      R"( {"id": 7}], "edges": [{"source": 7, "target": "a", "key": 0, "weight": 2, "y": -Infinity}]})";
  check_documents(
      {{networkx3, "7>a:2"},
       {R"({"links": [{"source": 1, "target": 0, "value": 3}], "nodes": [{"name": "a"}, {"name": "b"}]})",
        "a-b:3"},
       {R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "b", "target": "a"}]})",
        "a-b"},
       {R"({"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 1}]})", "b-b"},
       {R"({"nodes": [{"id": "a"}], "links": [{"source": {"id": "a", "x": 1}, "target": {"id": "a"}}]})",
        "a-a"},
       {R"({"elements": {"nodes": [{"data": {"id": "61", "name": "a"}, "position": {"x": 1}}], )"
        R"("edges": [{"data": {"source": "61", "target": "61", "name": "a (pp) a"}}]}})",
        "a>a"},
       {R"([{"data": {"id": "a"}}, {"data": {"id": "e", "source": "a", "target": "a"}}])", "a>a"},
       {R"({"graph": {"directed": true, "nodes": {"a": {}, "b": {}}, "edges": [{"source": "b", "target": "a"}]}})",
        "b>a"},
       {R"({"nodes": ["a", "b"], "edges": [{"from": "a", "to": "b"}]})", "a-b"},
       {R"([[1, 2, 0.5], [2, 3, {"weight": 4}]])", "1>2:0.5 2>3:4"},
       {R"({"source": ["a", "b"], "target": ["b", "c"]})", "a>b b>c"}});
  const std::string unsaid =
      R"({"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 2, "target": 1}]})";
  REQUIRE(read_noted(unsaid, "--directed") == "1-2");
  REQUIRE(read_text(unsaid, {.directed = true}) == "2>1");
  REQUIRE_THROWS_WITH(read_text(R"([{"a": 1, "b": 2}])"), has_text("--columns"));
  REQUIRE(read_text(R"([{"a": 1, "b": 2}])", {.columns = {"b", "a"}}) == "2>1");
  check_refusals({{"{\"links\": [\n\n{\"source\": 1}]}", ":3:", "lacks"},
                  {"{\"links\": [\n}", ":2:", "broken"},
                  {R"({"name": "x", "children": [{"name": "y"}]})", "graph", "no 'links'"},
                  {R"({"nodes": [{"name": "a"}], "links": [{"source": 0, "target": 1}]})", "'1'",
                   "does not list"},
                  {R"({"links": {"source": [0, 1], "target": [1, 2]}})", ":1:", "for each"},
                  {unsaid + unsaid, ":1:", "second graph"},
                  {"{\"a\": " + repeated("[", 300), ":1:", "200 deep"}});
  check_cuts(unsaid, hunch::Format::json);
}

#else

TEST_CASE("without a parser, JSON names the target that reads it", "[io]") {
  REQUIRE_THROWS_WITH(read_text("{\"links\": []}"), has_text("hunch::json"));
}

#endif
