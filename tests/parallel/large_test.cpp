// Cases just large enough to take each parallel path, for the sanitizers to watch. Each is run on
// three threads, and held against one; the other areas hold that against the references.
#include <set>

#include "hunch/hunch.hpp"
#include "hunch/kernels/closeness.hpp"
#include "hunch/kernels/clustering.hpp"
#include "hunch/kernels/diameter.hpp"
#include "hunch/kernels/triangles.hpp"
#include "support/methods.hpp"
#include "support/samples.hpp"
#include "support/scratch.hpp"

namespace {

constexpr hunch::Threads several{3};

/// More vertices than the longest range of a loop, with hubs, twins, chains and repeats.
Sample wide_sample(bool directed) {
  return random_sample(directed ? 2 : 1, hunch::detail::Team::default_grain + 500);
}

/// Few vertices and many edges, on which searches pull.
Graph crowded_graph() { return hunch::kron_graph(10, {.threads = several.value}); }

Vertex busiest(const Graph& graph) {
  Vertex best = 0;
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
    best = graph.out().degree(vertex) > graph.out().degree(best) ? vertex : best;
  return best;
}

template <class T>
double largest_gap(const std::vector<T>& found, const std::vector<T>& alone) {
  REQUIRE(found.size() == alone.size());
  double gap = 0;
  for (std::size_t at = 0; at < found.size(); ++at) {
    if (found[at] != alone[at])
      gap = std::max(gap, std::abs(static_cast<double>(found[at]) - alone[at]));
  }
  return gap;
}

/// The orders and queues that suit the kernel, and those reducers and filters that no earlier
/// kernel in `taken` has had.
std::vector<std::string> paths_for(hunch::Traits traits, std::set<std::string>& taken) {
  std::vector<std::string> paths;
  for (const hunch::detail::Method& method : test_catalogue().methods) {
    if (!method.suits(traits)) continue;
    const std::string name = (method.is_queue ? "@" : "") + method.name;
    hunch::detail::Plan plan;
    apply_method(plan, name, traits);
    if ((plan.reducers.empty() && !plan.filter) || taken.insert(name).second) paths.push_back(name);
  }
  return paths;
}

/// Within `gap` of the tuned path on one thread, by every path.
template <class K>
void check_paths(const Graph& graph, const K& kernel, double error, double gap,
                 std::set<std::string>& taken) {
  const auto alone = run_by(graph, kernel, "exact", hunch::MaxError{error}, hunch::Threads{1});
  for (const std::string& path : paths_for(hunch::detail::traits_of<K>(), taken)) {
    CAPTURE(path, alone.guarantee.metric, graph.vertex_count());
    const auto found = run_by(graph, kernel, path, hunch::MaxError{error}, several);
    REQUIRE(found.converged);
    if constexpr (requires { found.scores; }) {
      REQUIRE(largest_gap(found.scores, alone.scores) <= gap);
    } else if constexpr (requires { found.distance; }) {
      REQUIRE(found.distance == alone.distance);
    } else {
      REQUIRE(largest_gap(found.values, alone.values) <= gap);
    }
  }
}

/// For kernels whose answer is the same to the last bit, or nearly.
template <class K, class... Options>
void check_alike(const Graph& graph, const K& kernel, const std::string& method,
                 const Options&... options) {
  const auto on = [&](hunch::Threads threads) {
    return run_by(graph, kernel, method, hunch::Deterministic{}, threads, options...);
  };
  const auto alone = on(hunch::Threads{1});
  CAPTURE(method, alone.guarantee.metric, graph.vertex_count());
  REQUIRE(largest_gap(on(several).values, alone.values) == 0);
}

}  // namespace

TEST_CASE("large scores agree on threads", "[parallel]") {
  const Graph graph = wide_sample(true).graph();
  std::set<std::string> taken;
  check_paths(graph, hunch::PageRank{.damping = 0.3}, 1e-2, 2e-2, taken);
  check_paths(graph, hunch::PageRank{.damping = 0.3, .weighted = true, .source = busiest(graph)},
              1e-2, 2e-2, taken);
  check_paths(crowded_graph(), hunch::Hits{}, 1e-5, 1e-4, taken);
  check_alike(graph, hunch::Hits{}, "exact", hunch::MaxRounds{3}, hunch::TopK{});
  std::vector<hunch::Label> labels(graph.vertex_count(), hunch::no_label);
  for (std::size_t vertex = 0; vertex < labels.size(); vertex += 9) labels[vertex] = vertex % 2;
  check_paths(graph, hunch::LabelPropagation{labels, 0.3}, 1e-2, 4e-2, taken);
  check_paths(hunch::grid_graph(45), hunch::BeliefPropagation{.coupling = 1.1}, 1e-2, 5e-2, taken);
}

TEST_CASE("large searches agree on threads", "[parallel]") {
  std::set<std::string> taken;
  for (const Graph& graph : {wide_sample(true).graph(), crowded_graph()}) {
    const Vertex source = busiest(graph);
    check_paths(graph, hunch::ShortestPaths{.source = source, .predecessors = true}, 0, 0, taken);
    check_paths(graph, hunch::BreadthFirst{source}, 0, 0, taken);
    check_paths(graph, hunch::WidestPaths{source}, 0, 0, taken);
    check_paths(graph, hunch::AStar{source, graph.vertex_count() - 2}, 0, 0, taken);
  }
}

TEST_CASE("large structures agree on threads", "[parallel]") {
  const Graph graph = wide_sample(true).graph();
  std::set<std::string> taken;
  for (const hunch::detail::Method& method : test_catalogue().methods) taken.insert(method.name);
  check_paths(graph, hunch::Components{}, 0, 0, taken);
  check_paths(graph, hunch::StrongComponents{}, 0, 0, taken);
  check_paths(graph, hunch::SpanningForest{}, 0, 0, taken);
  for (const std::string& path : paths_for(hunch::detail::traits_of<hunch::Coloring>(), taken)) {
    const auto colors = run_by(graph, hunch::Coloring{}, path, hunch::MaxError{0}, several).values;
    const auto clashes = [&](const Edge& edge) {
      return edge.source != edge.target && colors[edge.source] == colors[edge.target];
    };
    REQUIRE(std::ranges::none_of(sample_of(graph).edges, clashes));
  }
  check_alike(graph, hunch::Coloring{}, "exact");
  check_alike(graph, hunch::Communities{.weighted = true}, "exact");
  check_alike(graph, hunch::Communities{}, "sync", hunch::MaxRounds{1});
  const auto voted = run_by(graph, hunch::Communities{}, "in-place", hunch::MaxRounds{2}, several);
  REQUIRE(voted.guarantee.bound < 0.5);
}

TEST_CASE("large measures agree on threads", "[parallel]") {
  for (const Graph& graph : {wide_sample(false).graph(), crowded_graph()}) {
    check_alike(graph, hunch::Triangles{.per_vertex = true}, "exact");
    check_alike(graph, hunch::Clustering{}, "exact");
    check_alike(graph, hunch::Clustering{}, "exact", hunch::MaxError{0.3});
    for (const bool weighted : {false, true}) {
      const hunch::Diameter diameter{weighted};
      REQUIRE(run_by(graph, diameter, "exact", hunch::MaxError{1}, several).lower <=
              run_by(graph, diameter, "exact", hunch::MaxError{1}, hunch::Threads{1}).upper);
    }
  }
  const Graph graph = hunch::kron_graph(7);
  for (const bool weighted : {false, true}) {
    check_alike(graph, hunch::Closeness{.weighted = weighted}, "exact");
    check_alike(graph, hunch::Betweenness{.weighted = weighted}, "auto");
    check_alike(crowded_graph(), hunch::Betweenness{.weighted = weighted}, "auto",
                hunch::MaxError{0.2});
  }
  check_alike(wide_sample(true).graph(), hunch::Betweenness{.samples = 4}, "exact");
}

TEST_CASE("large analyses agree on threads", "[parallel]") {
  const hunch::MaxError error{1e-4};
  for (const bool directed : {false, true}) {
    const Graph graph = wide_sample(directed).graph();
    check_alike(graph, hunch::CoreNumbers{}, "exact");
    const auto alone = hunch::run(graph, hunch::Leiden{.weighted = directed}, hunch::Threads{1});
    const auto shared = hunch::run(graph, hunch::Leiden{.weighted = directed}, several);
    REQUIRE(shared.modularity == Approx(alone.modularity).epsilon(0.02));
    check_alike(graph, hunch::EigenvectorCentrality{}, "exact", error);
    check_alike(graph, hunch::KatzCentrality{0.01}, "exact", error);
    REQUIRE(hunch::run(graph, hunch::KatzCentrality{0.01}, error, several).converged);
  }
  check_alike(wide_sample(false).graph(), hunch::Leiden{}, "exact");
  // The leaves are one wave, which is large enough to be shared. Half of their hubs go with them.
  Sample fan{6000, false, false, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}};
  for (Vertex leaf = 8; leaf < fan.count; ++leaf) fan.edges.push_back({leaf % 8, leaf});
  std::vector<std::uint32_t> cores(fan.count, 1);
  std::fill_n(cores.begin(), 4, 2);
  REQUIRE(hunch::run(fan.graph(), hunch::CoreNumbers{}, several).values == cores);
  const Graph even = random_sample(1, 1200).graph();
  for (const char* const method : {"exact", "hierarchy"}) {
    const Graph graph = method[0] == 'e' ? even : hunch::grid_graph(20);
    check_alike(graph, hunch::Eccentricity{method[0] == 'h'}, method);
    const hunch::PathLength lengths{method[0] == 'h'};
    for (const double goal : {0.0, 0.3}) {
      const auto on = [&](hunch::Threads threads) {
        return run_by(graph, lengths, method, hunch::MaxError{goal}, hunch::Deterministic{},
                      threads);
      };
      REQUIRE(on(several).efficiency == on(hunch::Threads{1}).efficiency);
    }
  }
}

TEST_CASE("large graphs are built, written, read and changed alike on threads", "[parallel]") {
  const Scratch scratch;
  const hunch::ReadOptions reading{.threads = several.value};
  for (const bool directed : {true, false}) {
    const Sample sample = wide_sample(directed);
    const Sample::Rows rows = sample.rows();
    const Graph graph =
        hunch::build_graph(sample.edges, {sample.count, directed, true, several.value});
    REQUIRE((rows_of(graph.out()) == rows && rows_of(graph.in()) == reversed(rows)));
    const std::string path = scratch.path(directed ? "graph.hunch" : "graph.wsg");
    hunch::write_graph(graph, path, {.threads = several.value});
    REQUIRE(rows_of(hunch::read_graph(path, reading).out()) == rows);
  }

  // Text is parsed in blocks of 1 MiB.
  for (const std::string& prefix : {std::string(), std::string(150, 'v')}) {
    std::string text;
    Vertex lines = 0;
    for (; text.size() < 3'500'000; ++lines) {
      text.append(prefix).append(std::to_string(3 * lines)).append(" ");
      text.append(prefix)
          .append(std::to_string(3 * (lines / 2)))
          .append(prefix.empty() ? 200 : 0, ' ') += '\n';
    }
    const Graph tree = hunch::read_graph(scratch.file("tree.txt", text), reading);
    REQUIRE((tree.vertex_count() == lines && tree.edge_count() == lines));
    hunch::write_graph(tree, scratch.path("tree.mtx"), {.threads = several.value});
    REQUIRE(rows_of(hunch::read_graph(scratch.path("tree.mtx"), reading).out()) ==
            rows_of(tree.out()));
  }

  const hunch::PageRank ranks{.damping = 0.3};
  hunch::Stream stream(wide_sample(true).graph(), ranks, hunch::MaxError{1e-2}, several);
  for (const Vertex size : {500, 9000}) {
    stream.query();
    hunch::Batch batch;
    for (Vertex vertex = 0; vertex < size; ++vertex)
      batch.updates.push_back({{}, vertex, vertex / 3});
    stream.apply(batch);
    const auto fresh =
        hunch::run(stream.snapshot().graph(), ranks, hunch::MaxError{1e-2}, hunch::Threads{1});
    REQUIRE(hunch::detail::l1_distance(stream.query().values, fresh.values) <= 2e-2);
  }
}
