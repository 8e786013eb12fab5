#include "hunch/graph/generators.hpp"
#include "hunch/graph/packed/check.hpp"
#include "hunch/graph/prepare.hpp"
#include "hunch/io/write_graph.hpp"
#include "io/edges_text.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace {

// The rows of a layout, read as docs/formats.md says and by nothing of the library's.
Sample::Rows unpacked(const hunch::detail::PackedRows& packed) {
  const auto places = packed.placement.places.span();
  std::map<Vertex, Vertex> vertex_at;
  for (Vertex vertex = 0; vertex < places.size(); ++vertex) vertex_at[places[vertex]] = vertex;
  Sample::Rows rows(places.size());
  const std::uint16_t* word = nullptr;
  const auto next = [&](bool wide) {
    const Vertex low = *word++;
    return wide ? low + (Vertex{*word++} << 16U) : low;
  };
  const auto add = [&](Vertex row, Vertex place) {
    if (vertex_at.contains(place)) rows[vertex_at.at(row)][vertex_at[place]] = 1;
  };
  for (Vertex slice = 0; slice < packed.tiles.size() * 256; slice += 8) {
    if (slice % 256 == 0) word = packed.words.data() + packed.tiles[slice / 256].first;
    if (!vertex_at.contains(slice)) continue;
    const Vertex head = next(false);
    for (Vertex row = slice; row < slice + (head / 256 % 128); ++row) {
      const std::array counts{next(true), next(true), next(true)};
      for (Vertex run = 0; run < counts[0]; ++run) {
        Vertex place = next(true);
        for (Vertex mask = next(false); mask != 0; mask /= 2, ++place) {
          if (mask % 2 == 1) add(row, place);
        }
      }
      for (Vertex slot = 0; slot < 8 * (counts[1] + counts[2]); ++slot)
        add(row, next(slot >= 8 * counts[1]));
    }
    for (Vertex slot = 0; slot < 8 * (head % 256); ++slot)
      add(slice + (slot % 8), next(head >= 32768));
  }
  return rows;
}

const char* const prepared_fixture = HUNCH_SOURCE_DIR "/tests/io/fixtures/version-2.hunch";

}  // namespace

TEST_CASE("a prepared graph is written as version 2, and no other", "[io]") {
  const Scratch scratch;
  const std::string path = scratch.path("a.hunch");
  for (const Graph& graph : {Graph(), hunch::web_graph(11, {.weighted = false}),
                             hunch::kron_graph(9, {.weighted = false})}) {
    hunch::write_graph(graph, path);
    REQUIRE(Scratch::content(path)[8] == 1);
    REQUIRE(hunch::detail::layout_of(hunch::read_graph(path)) == nullptr);
    hunch::write_graph(hunch::prepare(graph, 1), path);
    const std::string bytes = Scratch::content(path);
    REQUIRE(bytes[8] == 2);
    hunch::write_graph(hunch::prepare(graph, 3), path);
    REQUIRE((Scratch::content(path) == bytes));
    const Graph opened = hunch::read_graph(path);
    REQUIRE((rows_of(opened.out()) == rows_of(graph.out())));
    REQUIRE((unpacked(*hunch::detail::layout_of(opened)) == rows_of(graph.in())));
  }
}

TEST_CASE("a version 2 .hunch file opens whole", "[io]") {
  // Pages p0 to p39 each link to p0 and to the next.
  const Graph graph = hunch::read_graph(prepared_fixture);
  REQUIRE(graph.vertex_count() == 40);
  Sample::Rows expected(40);
  const auto page = [&](Vertex number) { return graph.vertex("p" + std::to_string(number % 40)); };
  for (Vertex number = 0; number < 40; ++number)
    expected[page(0)][page(number)] = expected[page(number + 1)][page(number)] = 1;
  REQUIRE((rows_of(graph.in()) == expected));
  REQUIRE((unpacked(*hunch::detail::layout_of(graph)) == expected));
}

TEST_CASE("any damage to a prepared file is refused", "[io]") {
  const Scratch scratch;
  const std::string whole = Scratch::content(prepared_fixture);
  for (std::size_t at = 8; at < whole.size(); at += 7) {
    CAPTURE(at);
    std::string flipped = whole;
    flipped[at] ^= 0x10;
    REQUIRE_THROWS_WITH(hunch::read_graph(scratch.file("a.hunch", flipped)), has_text("byte"));
    REQUIRE_THROWS_WITH(hunch::read_graph(scratch.file("a.hunch", whole.substr(0, at))),
                        has_text("byte"));
  }
}

TEST_CASE("a layout that points outside is refused, though its checksums hold", "[io]") {
  using namespace hunch::detail;
  const Scratch scratch;
  const Graph graph = hunch::read_graph(prepared_fixture);
  const auto refused = [&](const PackedRows& packed) {
    GraphParts parts = parts_of(graph);
    parts.packed = std::make_shared<PackedRows>(packed);
    hunch::write_graph(Graph(parts, Team(1)), scratch.path("a.hunch"));
    REQUIRE_THROWS_WITH(hunch::read_graph(scratch.path("a.hunch")), has_text("does not fit"));
  };
  const auto changed = []<class T>(const SharedArray<T>& items, std::size_t at, T item) {
    std::vector<T> copy(items.begin(), items.end());
    copy[at] = item;
    return SharedArray(std::move(copy));
  };
  const PackedRows& good = *layout_of(graph);
  for (std::size_t at = 0; at < good.words.size(); ++at) {
    CAPTURE(at);
    PackedRows bad = good;
    bad.words = changed(good.words, at, PackedWord{0xfffd});
    refused(bad);
  }
  for (const Vertex place : {good.placement.places[1], 40U, 1024U}) {
    PackedRows bad = good;
    bad.placement.places = changed(good.placement.places, 0, place);
    refused(bad);
  }
  PackedRows bad = good;
  bad.tiles = changed(good.tiles, 0, TileWords{UINT64_MAX, 2});
  refused(bad);
}
