// Streams that repair their answers, against plain references on the graph that a model keeps.
#include "hunch/graph/generators.hpp"
#include "hunch/kernels/bfs.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"
#include "hunch/kernels/wcc.hpp"
#include "hunch/stream.hpp"
#include "model.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"
#include "support/web_sample.hpp"

namespace {

// The least vertex that each is joined to. Every edge ties, and carries values both ways.
struct LeastFellow {
  using Value = Vertex;
  static constexpr hunch::Traits traits{
      .family = hunch::Family::monotone, .flow = hunch::Flow::both, .selective = true};

  static Vertex initial(Vertex vertex) { return vertex; }
  static Vertex gather(Vertex label, const Edge& /*edge*/) { return label; }
  static Vertex identity() { return hunch::no_vertex; }
  static Vertex combine(Vertex left, Vertex right) { return std::min(left, right); }
  static Vertex apply(Vertex /*vertex*/, Vertex label, Vertex offer) {
    return std::min(label, offer);
  }
};

// Not selective, though it says so: each edge improves the value, down to 0.
struct Countdown : LeastFellow {
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone, .selective = true};

  static Vertex initial(Vertex vertex) { return vertex == 0 ? 9 : hunch::no_vertex; }
  static Vertex gather(Vertex left, const Edge& /*edge*/) {
    return left == hunch::no_vertex || left == 0 ? left : left - 1;
  }
};

// x = 1 + the sum of half of each in-neighbour's x, over its out-degree.
struct SharedOut {
  using Value = double;
  static constexpr hunch::Traits traits{.linear = true};
  std::vector<double> degrees{};

  static SharedOut bind(const Graph& graph, hunch::Rounds& /*rounds*/) {
    SharedOut bound;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
      bound.degrees.push_back(static_cast<double>(graph.out().degree(vertex)));
    return bound;
  }
  void edge_changed(const hunch::EdgeChange& change) {
    degrees[change.source] += (change.after ? 1 : 0) - (change.before ? 1 : 0);
  }
  static double initial(Vertex /*vertex*/) { return 1; }
  double send(Vertex vertex, double score) const { return score / std::max(1.0, degrees[vertex]); }
  static double gather(double share, const Edge& /*edge*/) { return share; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  static double apply(Vertex /*vertex*/, double /*score*/, double sum) { return 1 + (sum / 2); }
  static double contraction() { return 0.5; }
};

// x = 1 + the weighted sum of the in-neighbours' x, over 400.
struct FaintWalks {
  using Value = double;
  static constexpr hunch::Traits traits{.weights = true, .linear = true};

  static double initial(Vertex /*vertex*/) { return 1; }
  static double gather(double score, const Edge& edge) { return score * edge.weight; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  static double apply(Vertex /*vertex*/, double /*score*/, double sum) { return 1 + (sum / 400); }
  static double contraction() { return 0.5; }
};

// share(source, weight) is what an edge passes on of its source's value.
std::vector<double> iterated(const Sample::Rows& rows, const auto& share) {
  std::vector<double> now(rows.size());
  for (int round = 0; round < 60; ++round) {
    std::vector<double> next(rows.size(), 1);
    for (Vertex source = 0; source < rows.size(); ++source) {
      for (const auto& [target, weight] : rows[source])
        next[target] += share(source, weight) * now[source];
    }
    now = next;
  }
  return now;
}

// Every vertex that is listed must be new, or have another value.
template <class Value>
void mirror(std::vector<Value>& values, const hunch::ChangedValues<Value>& changes) {
  REQUIRE(std::ranges::is_sorted(changes.vertices, std::less_equal{}));
  for (std::size_t at = 0; at < changes.vertices.size(); ++at) {
    const Vertex vertex = changes.vertices[at];
    if (vertex == values.size()) {
      values.push_back(changes.values[at]);
    } else {
      REQUIRE(std::exchange(values.at(vertex), changes.values[at]) != changes.values[at]);
    }
  }
}

// Half of the graphs are sparse grids, whose trees are deep and whose components split.
Model model_for(unsigned seed) {
  if (seed % 2 == 0) return {seed / 2, 60};
  Sample grid = sample_of(hunch::grid_graph(9));
  grid.directed = seed % 4 == 1;
  std::mt19937 random(seed);
  std::erase_if(grid.edges, [&](const Edge&) { return random() % 4 == 0; });
  for (Edge& edge : grid.edges) edge.weight = static_cast<double>(random() % 3);
  return {grid.graph(), seed};
}

void check_repairs(const char* name, const auto& kernel, const auto& truth_of) {
  std::size_t repaired = 0;
  std::size_t queries = 0;
  for (unsigned seed = 0; seed < seeds(80); ++seed) {
    CAPTURE(name, seed);
    Model model = model_for(seed);
    hunch::Stream stream(model.now().graph(), kernel);
    auto values = stream.query().values;
    for (int batch = 0; batch < 25; ++batch, ++queries) {
      CAPTURE(batch);
      for (int part = 0; part <= batch % 3; ++part) stream.apply(model.step(1 + (seed % 7)));
      const auto truth = truth_of(model.now());
      if (batch % 5 == 4) REQUIRE(std::ranges::equal(stream.query().values, truth));
      const auto changes = stream.changes();
      mirror(values, changes);
      REQUIRE(std::ranges::equal(values, truth));
      REQUIRE(changes.guarantee.kind == Kind::exact);
      if (changes.stats.method != "incremental" || batch % 5 == 4) continue;
      REQUIRE(!hunch::detail::moment_of(stream.snapshot()).is_flat);
      ++repaired;
    }
  }
  CHECK(share_of(repaired, queries) > 0.7);
}

std::vector<Vertex> plain_components(const Sample& now) {
  return reference::components(now.rows(hunch::Merge::lightest, true));
}

}  // namespace

TEST_CASE("repaired paths and components are exact, and only their changes are listed",
          "[dynamic]") {
  check_repairs("sssp", hunch::ShortestPaths{},
                [](const Sample& now) { return reference::distances(now.rows(), 0); });
  check_repairs("cutoff", hunch::ShortestPaths{.cutoff = 3}, [](const Sample& now) {
    auto distances = reference::distances(now.rows(), 0);
    std::ranges::replace_if(distances, [](double distance) { return distance > 3; }, infinity);
    return distances;
  });
  check_repairs("bfs", hunch::BreadthFirst{}, [](const Sample& now) {
    auto hops = reference::distances(now.rows(), 0, true);
    std::ranges::replace(hops, infinity, double{hunch::BreadthFirst::unreachable});
    return hops;
  });
  check_repairs("sswp", hunch::WidestPaths{},
                [](const Sample& now) { return reference::widths(now.rows(), 0); });
  check_repairs("wcc", hunch::Components{}, plain_components);
  check_repairs("a user's", LeastFellow{}, plain_components);
}

TEST_CASE("repaired predecessors lead to the source along shortest paths", "[dynamic]") {
  for (unsigned seed = 0; seed < seeds(20); ++seed) {
    CAPTURE(seed);
    Model model = model_for(seed);
    hunch::Stream stream(model.now().graph(), hunch::ShortestPaths{.predecessors = true});
    for (int batch = 0; batch < 10; ++batch, stream.apply(model.step(4))) {
      const auto found = stream.query();
      const Sample::Rows rows = model.now().rows();
      REQUIRE(found.predecessors.size() == rows.size());
      for (Vertex end = 0; end < rows.size(); ++end) {
        Vertex vertex = end;
        double length = 0;
        for (std::size_t step = 0; step < rows.size(); ++step) {
          const Vertex before = found.predecessors[vertex];
          if (before != hunch::no_vertex) length += rows[before].at(std::exchange(vertex, before));
        }
        REQUIRE((vertex == 0 ? length : infinity) == found.values[end]);
      }
    }
  }
}

TEST_CASE("a batch that reaches much of the graph is solved afresh, and repairs then go on",
          "[dynamic]") {
  using enum hunch::Update::Kind;
  const Vertex count = 20000;
  hunch::Stream stream(path_sample(count, false).graph(), hunch::ShortestPaths{},
                       hunch::MaxError{0.5});
  REQUIRE(stream.changes().vertices.size() == count);
  stream.apply({{{remove, 1, 2}}});
  const auto cut = stream.changes();
  REQUIRE((cut.stats.method == "exact" && cut.vertices.size() == count - 2));
  stream.apply({{{remove, 0, 1}}});
  const auto last = stream.changes();
  REQUIRE((last.stats.method == "incremental" && last.vertices == std::vector<Vertex>{1}));
  REQUIRE(stream.changes().vertices.empty());
}

TEST_CASE("a stream whose repairs keep giving up seldom tries them", "[dynamic]") {
  using enum hunch::Update::Kind;
  const Graph path = path_sample(20000, false).graph();
  hunch::Stream stream(path, hunch::BreadthFirst{});
  stream.query();
  int tried = 0;
  for (int batch = 0; batch < 30; ++batch) {
    stream.apply({{{batch % 2 == 0 ? remove : insert, 1, 2}}});
    const auto work = stream.changes().stats.edges_visited;
    const auto plain = hunch::run(stream.snapshot().graph(), hunch::BreadthFirst{});
    tried += work > plain.stats.edges_visited + 1000 ? 1 : 0;
  }
  CHECK(tried == 3);
}

TEST_CASE("a repair takes no weight that a run would refuse", "[dynamic]") {
  hunch::Stream stream(hunch::build_graph({{0, 1, 2}, {1, 2, 3}}), hunch::ShortestPaths{});
  stream.query();
  stream.apply({{{UpdateKind::reweigh, 1, 2, -1}}});
  REQUIRE_THROWS_WITH(stream.changes(), has_text("expected 0 or more"));
  stream.apply({{{UpdateKind::reweigh, 1, 2, 1}}});
  REQUIRE(stream.changes().values == std::vector<double>{3});
  stream.apply({{{UpdateKind::reweigh, 1, 2, 1e300}}});
  REQUIRE_THROWS_WITH(stream.changes(), has_text("rescale the weights"));
}

TEST_CASE("a kernel whose offers gain on their senders is not repaired", "[dynamic]") {
  hunch::Stream stream(hunch::build_graph({{1, 2}, {2, 1}}), Countdown{});
  stream.query();
  stream.apply({{{UpdateKind::insert, 0, 1}}});
  REQUIRE(stream.query().values == std::vector<Vertex>{9, 0, 0});
  stream.apply({{{UpdateKind::remove, 0, 1}}});
  REQUIRE(stream.query().values == std::vector<Vertex>{9, hunch::no_vertex, hunch::no_vertex});
}

TEST_CASE("a user's linear kernel is repaired near the batch, under a true bound", "[dynamic]") {
  const auto check = [](const auto& kernel, bool directed, const auto& truth_of) {
    Sample grid = sample_of(hunch::grid_graph(40));
    grid.directed = directed;
    for (Edge& edge : grid.edges) edge.weight = 1 + (edge.source % 8);
    Model model(grid.graph(), 5);
    hunch::Stream stream(model.now().graph(), kernel, hunch::MaxError{1e-2});
    auto values = stream.query().values;
    std::size_t local = 0;
    for (int batch = 0; batch < 30; ++batch) {
      CAPTURE(directed, batch);
      stream.apply(model.step(2));
      if (batch == 9) stream.apply({{{UpdateKind::insert, model.shape.count, 3, 5}}});
      if (batch == 9) model.apply({UpdateKind::insert, model.shape.count, 3, 5});
      const auto changes = stream.changes();
      mirror(values, changes);
      REQUIRE((changes.guarantee.kind == Kind::certified && changes.guarantee.bound <= 1e-2));
      REQUIRE(reference::l1(values, truth_of(model.now().rows())) <= changes.guarantee.bound);
      local += changes.stats.method == "incremental" && changes.vertices.size() < 200 ? 1 : 0;
    }
    CHECK(local >= 20);
  };
  check(SharedOut{}, true, [](const Sample::Rows& rows) {
    return iterated(rows, [&](Vertex source, double) { return 0.5 / double(rows[source].size()); });
  });
  for (const bool directed : {true, false}) {
    check(FaintWalks{}, directed, [](const Sample::Rows& rows) {
      return iterated(rows, [](Vertex, double weight) { return weight / 400; });
    });
  }
}

TEST_CASE("a stream refuses a contraction that its new edges have outgrown", "[dynamic]") {
  hunch::Stream stream(hunch::build_graph({{0, 1, 100}, {1, 2, 100}}), FaintWalks{},
                       hunch::MaxError{1e-3});
  stream.query();
  stream.apply({{{UpdateKind::insert, 0, 2, 250}}});
  REQUIRE_THROWS_WITH(stream.query(), has_text("contraction()"));
}

TEST_CASE("a kernel with no repair lists its changes too", "[dynamic]") {
  hunch::Stream stream(hunch::build_graph({{0, 1}, {1, 0}}), hunch::PageRank{},
                       hunch::Synchronous{});
  auto values = stream.query().values;
  REQUIRE(stream.changes().vertices.empty());
  stream.apply({{{UpdateKind::insert, 2, 0}}});
  mirror(values, stream.changes());
  REQUIRE((values.size() == 3 && values == stream.query().values));
}
