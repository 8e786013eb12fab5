#include "hunch/io/update_reader.hpp"
#include "hunch/io/vertex_table.hpp"
#include "io/edges_text.hpp"
#include "support/catch.hpp"

TEST_CASE("labels, weights and priors are read as they were typed", "[io]") {
  const Scratch scratch;
  const hunch::Graph graph = hunch::read_graph(scratch.file("graph", "10 20\n20 30\n"));
  for (const std::string content :
       {"10 b\n30 a\n", "\xef\xbb\xbfNode;Class\r\n10;b\r\n;\r\n30;a",
        "Known\nlabel,x,vertex\nb,1,10\na,1,30\n", ",0\n10,b\n20,\n30,a\n",
        ",0,1\n0,10,b\n1,30,a\n",
        "\"id\" \"class\"\n\"1\" 10 \"b\"\n\"2\" 20 NA\n\"3\" 30 \"a\"\n"}) {
    CAPTURE(content);
    const hunch::Labels labels = hunch::read_labels(scratch.file("labels", content), graph);
    REQUIRE(labels.of_vertex == std::vector<hunch::Label>{1, hunch::no_label, 0});
    REQUIRE(labels.names == std::vector<std::string>{"a", "b"});
  }
  REQUIRE(hunch::read_weights(scratch.file("weights", "20;0,5\n30;2\n"), graph) ==
          std::vector<double>{0, 0.5, 2});
  REQUIRE(hunch::read_priors(scratch.file("priors", "id p q\n20 .25 .75\n"), graph) ==
          std::vector<double>{1, 1, 0.25, 0.75, 1, 1});
  REQUIRE_THROWS_WITH(hunch::read_labels(scratch.file("labels", "11 a\n10 b\n"), graph),
                      has_text(":1:") && has_text("'11'"));
  REQUIRE_THROWS_WITH(hunch::read_labels(scratch.file("labels", "10 a\n10 b\n"), graph),
                      has_text(":2:") && has_text("earlier"));
  REQUIRE_THROWS_WITH(hunch::read_weights(scratch.file("weights", "10 1\n20 -1\n"), graph),
                      has_text(":2:"));
  REQUIRE_THROWS_WITH(hunch::read_priors(scratch.file("priors", "10 0 0\n"), graph),
                      has_text(":1:"));
}

namespace {

std::string batches_text(const std::string& content, const hunch::UpdateOptions& options) {
  const Scratch scratch;
  hunch::UpdateReader reader(scratch.file("updates", content),
                             hunch::read_graph(scratch.file("graph", "10 20 1\n")), options);
  std::string text;
  while (const auto batch = reader.next()) {
    for (const std::string& name : batch->new_names) text.append("new ").append(name).append(" ");
    for (const hunch::Update& update : batch->updates) {
      text += "+-u"[static_cast<int>(update.kind)] + std::to_string(update.source) + "," +
              std::to_string(update.target);
      text += update.weight ? ":" + hunch::detail::number_text(*update.weight) + " " : " ";
    }
    text += '|';
  }
  return text;
}

}  // namespace

TEST_CASE("updates come in batches, and events leave their window", "[io]") {
  for (const std::string content :
       {"+ 20 5 0.5\n- 10 20\nu 20 5 2\n", "# note\r\na;20;5;0,5\r\nd;10;20;\r\n\r\nu;20;5;2",
        "Changes\nsrc,dst,op,weight\n20,5,add,.5\n10,20,delete\n20,5,update,2\n"}) {
    CAPTURE(content);
    REQUIRE(batches_text(content, {.batch = 2}) == "new 5 +1,2:0.5 -0,1 |u1,2:2 |");
  }
  REQUIRE(batches_text("10 20 1\n20 10 2\n10 20 6\n10 10 9\n", {.batch = 2, .window = 5}) ==
          "+0,1 +1,0 |+0,1 +0,0 -1,0 |");
  REQUIRE_THROWS_WITH(batches_text("+ 10 20\n* 10 20\n", {}), has_text(":2:"));
  REQUIRE_THROWS_WITH(batches_text("+ 10 2x\n", {}), has_text(":1:") && has_text("'2x'"));
  REQUIRE_THROWS_WITH(batches_text("10 20 5\n10 20 4\n", {.window = 1}),
                      has_text(":2:") && has_text("order"));
}

TEST_CASE("the header that a note advises makes a third column the weight", "[io]") {
  const Scratch scratch;
  hunch::UpdateReader reader(scratch.file("updates", "20,10,7\n"),
                             hunch::read_graph(scratch.file("graph", "10 20 1\n")));
  REQUIRE_FALSE(reader.next()->updates.at(0).weight);
  REQUIRE_THAT(reader.notes().at(0), has_text("'source,target,weight'"));
  REQUIRE(batches_text("source,target,weight\n20,10,7\n", {}) == "+1,0:7 |");
}
