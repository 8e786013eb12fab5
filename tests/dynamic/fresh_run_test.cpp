#include <memory>

#include "hunch/hunch.hpp"
#include "hunch/reduce/kcore.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

hunch::Batch some_changes(const Graph& graph, std::mt19937& random) {
  hunch::Batch batch;
  const Sample now = sample_of(graph);
  for (int index = 0; index < 4 && !now.edges.empty(); ++index) {
    const Edge gone = now.edges[random() % now.edges.size()];
    batch.updates.push_back({hunch::Update::Kind::remove, gone.source, gone.target});
  }
  for (int index = 0; index < 3; ++index) {
    batch.updates.push_back({hunch::Update::Kind::insert,
                             static_cast<Vertex>(random() % (now.count + 1)),
                             static_cast<Vertex>(random() % now.count)});
  }
  return batch;
}

// make(graph) gives the kernel, and apart(a, b) how far two of its answers are from each other.
template <class Make, class Apart>
void check_stream(const char* name, const Make& make, const Apart& apart) {
  for (unsigned seed = 0; seed < seeds(30); ++seed) {
    CAPTURE(name, seed);
    std::mt19937 random(seed);
    const Graph first = random_sample(seed).graph();
    const hunch::MaxError error{
        hunch::detail::traits_of<decltype(make(first))>().family == hunch::Family::scores ? 1e-10
                                                                                          : 0};
    hunch::Stream stream(first, make(first), error, hunch::Deterministic{});
    for (int batch = 0; batch < 5; ++batch) {
      const auto warm = stream.query();
      const auto fresh =
          hunch::run(stream.snapshot().graph(), stream.kernel(), error, hunch::Deterministic{});
      REQUIRE(warm.converged == fresh.converged);
      REQUIRE(apart(warm, fresh) < 1e-6);
      stream.apply(some_changes(stream.snapshot().graph(), random));
    }
  }
}

}  // namespace

TEST_CASE("every kernel's stream reaches the answer of a fresh run", "[dynamic]") {
  const auto same = [](const auto& left, const auto& right) {
    return left.values == right.values ? 0 : 1;
  };
  const auto scores = [](const auto& left, const auto& right) {
    return reference::l1(left.values, right.values);
  };
  const auto classes = [](const hunch::ClassScores& left, const hunch::ClassScores& right) {
    const auto open = [](const auto& answer) {
      return std::ranges::count(answer.values, hunch::no_label);
    };
    return open(left) == open(right) ? reference::l1(left.scores, right.scores) : 1;
  };
  const auto as_is = [](const auto& kernel) { return [kernel](const Graph&) { return kernel; }; };
  check_stream("pagerank", as_is(hunch::PageRank{}), scores);
  check_stream("hits", as_is(hunch::Hits{}), scores);
  check_stream("weak bp", as_is(hunch::BeliefPropagation{.coupling = 1.05}), classes);
  check_stream("strong bp", as_is(hunch::BeliefPropagation{.coupling = 4}), classes);
  check_stream(
      "labelprop",
      [](const Graph& graph) {
        hunch::LabelPropagation kernel{std::vector(graph.vertex_count(), hunch::no_label), 0.9};
        kernel.labels.back() = 1;
        kernel.labels.front() = 0;
        return kernel;
      },
      classes);
  check_stream("communities", as_is(hunch::Communities{}), same);
  check_stream("bfs", as_is(hunch::BreadthFirst{}), same);
  check_stream("sssp", as_is(hunch::ShortestPaths{}), same);
  check_stream("sswp", as_is(hunch::WidestPaths{}), same);
  check_stream("astar", as_is(hunch::AStar{}), same);
  check_stream("wcc", as_is(hunch::Components{}), same);
  check_stream("scc", as_is(hunch::StrongComponents{}), same);
  check_stream("color", as_is(hunch::Coloring{}), same);
  check_stream("mst", as_is(hunch::SpanningForest{}), same);
  check_stream("betweenness", as_is(hunch::Betweenness{}), scores);
}

TEST_CASE("a start cannot lead HITS to another vector", "[dynamic]") {
  const Graph graph = hunch::build_graph({{0, 1}, {2, 3}, {2, 4}});
  const hunch::HubsAndAuthorities lesser{{{0, 1, 0, 0, 0}}, {1, 0, 0, 0, 0}};
  const auto found = hunch::run(graph, hunch::Hits{}, hunch::StartFrom{lesser});
  REQUIRE(reference::l1(found.values, {0, 0, 0, 0.5, 0.5}) < 1e-5);
  REQUIRE_THAT(found.stats.notes.at(0), has_text("started afresh"));
}

TEST_CASE("a start with a score that is no number is refused", "[dynamic]") {
  const Graph graph = path_sample(3, false).graph();
  const hunch::LabelPropagation kernel{{0, hunch::no_label, 1}};
  hunch::ClassScores start = hunch::run(graph, kernel);
  start.scores[2] = std::nan("");
  REQUIRE_THROWS_WITH(hunch::run(graph, kernel, hunch::StartFrom{start}), has_text("not a finite"));
}

TEST_CASE("a view's repeated edges mean the same in a stream as in a run", "[dynamic]") {
  const std::vector<int> offsets{0, 4, 5, 6};
  const std::vector<int> targets{1, 2, 1, 1, 0, 0};
  hunch::Stream stream(hunch::GraphView{offsets, targets}, hunch::PageRank{},
                       hunch::MaxError{1e-9});
  Sample::Rows rows{{{1, 3}, {2, 1}}, {{0, 1}}, {{0, 1}}};
  const auto is_true = [&] {
    return reference::l1(stream.query().values, reference::pagerank(rows, 0.85, true, {})) <= 1e-9;
  };
  REQUIRE((is_true() && stream.snapshot().edge_count() == 6));
  stream.apply({{{hunch::Update::Kind::insert, 1, 2}}});
  rows[1][2] = 1;
  REQUIRE(is_true());
  stream.apply({{{hunch::Update::Kind::remove, 0, 1}, {hunch::Update::Kind::insert, 0, 1}}});
  rows[0][1] = 1;
  REQUIRE((is_true() && stream.snapshot().edge_count() == 5));
}

// The sanitizer build is what sees these fail.
TEST_CASE("no call that looks right leaves a dangling reference", "[dynamic]") {
  const Graph graph = hunch::kron_graph(8);
  hunch::Stream stream(graph, hunch::PageRank{},
                       hunch::reduce(graph, hunch::PageRank{}, hunch::KCore{}));
  REQUIRE(stream.query().stats.reduced->vertices < graph.vertex_count());
  stream.apply({{{hunch::Update::Kind::insert, 256, 0}}});
  REQUIRE_THAT(stream.query().stats.notes.at(0), has_text("before the graph changed"));

  hunch::DynamicGraph dynamic(graph);
  const Graph& before = dynamic.snapshot().graph();
  dynamic.apply({{{hunch::Update::Kind::insert, 256, 0}}});
  REQUIRE(before.vertex_count() == 256);

  const auto& out = hunch::kron_graph(8).out();
  const auto& in = hunch::kron_graph(8).in();
  REQUIRE((rows_of(out) == rows_of(graph.out()) && rows_of(in) == rows_of(graph.in())));
  Vertex sum = 0;
  for (const Vertex other : hunch::grid_graph(3).out().neighbors(4)) sum += other;
  REQUIRE(sum == 16);
  const auto& row =
      hunch::run(path_sample(2, false).graph(), hunch::LabelPropagation{{0, 1}}).of(1);
  REQUIRE((row[0] == 0 && row[1] == 1));

  bool stop = false;
  const auto stopped = hunch::run(graph, hunch::PageRank{}, hunch::Cancel{stop},
                                  hunch::OnProgress{[&](const hunch::Progress&) { stop = true; }});
  REQUIRE((stopped.stats.rounds == 1 &&
           stopped.stats.notes == std::vector<std::string>{"stopped, as the run was cancelled"}));
}
