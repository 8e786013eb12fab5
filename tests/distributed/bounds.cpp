// Each built-in kernel's guarantee, against the plain serial references.
#include <cmath>
#include <numeric>

#include "distributed/on_ranks.hpp"
#include "hunch/graph/generators.hpp"
#include "support/slow_shapes.hpp"

namespace {

using hunch::Guarantee;
using hunch::MaxError;
using hunch::MaxRounds;
using hunch::Merge;
using hunch::Threads;

// One textbook round of label propagation, and the most that it changes a vertex.
double label_round(const Sample::Rows& in, const hunch::LabelPropagation& kernel,
                   std::size_t classes, std::vector<double>& scores) {
  std::vector<double> next(scores.size());
  double most = 0;
  for (Vertex vertex = 0; vertex < in.size(); ++vertex) {
    double total = 0;
    for (const auto& [from, weight] : in[vertex]) total += kernel.weighted ? weight : 1;
    double change = 0;
    for (std::size_t label = 0; label < classes; ++label) {
      double& score = next[(vertex * classes) + label];
      for (const auto& [from, weight] : in[vertex]) {
        if (total > 0)
          score += kernel.damping * (kernel.weighted ? weight : 1) / total *
                   scores[(from * classes) + label];
      }
      if (kernel.labels[vertex] != hunch::no_label) score = kernel.labels[vertex] == label ? 1 : 0;
      change += std::abs(score - scores[(vertex * classes) + label]);
    }
    most = std::max(most, change);
  }
  scores = next;
  return most;
}

}  // namespace

TEST_CASE("PageRank's bound holds at every error and every limit") {
  for (unsigned seed = 0; seed < 36; ++seed) {
    CAPTURE(seed);
    const Sample sample = seeded_sample(seed);
    const distributed::Graph graph = spread(sample, seed);
    hunch::PageRank kernel{seed % 5 == 0 ? 0.5 : 0.85, seed % 4 == 1};
    std::vector<double> teleport(sample.count, seed % 3 == 1 ? 0 : 1);
    if (seed % 3 == 1) teleport[*(kernel.source = seed % sample.count)] = 1;
    if (seed % 6 == 2) {
      for (Vertex vertex = 0; vertex < sample.count; ++vertex) teleport[vertex] = (vertex + 1) % 3;
      kernel.teleport = own_part(graph, teleport);
    }
    const auto truth =
        reference::pagerank(sample.rows(Merge::sum), kernel.damping, kernel.weighted, teleport);
    const auto bound_of = [&](const auto& result) {
      REQUIRE(result.guarantee.kind == Guarantee::Kind::certified);
      REQUIRE(reference::l1(whole(graph, result.values), truth) <= result.guarantee.bound);
      return result.guarantee.bound;
    };
    for (const double error : {0.1, 1e-3, 1e-10})
      REQUIRE(bound_of(run(graph, kernel, MaxError{error}, Threads{1 + int(seed % 2)})) <= error);
    const auto early = run(graph, kernel, MaxRounds{seed % 4});
    bound_of(early);
    bound_of(run(graph, kernel, MaxRounds{seed % 4}, hunch::Synchronous{}));
    REQUIRE(bound_of(run(graph, kernel, hunch::StartFrom{early}, hunch::Deterministic{})) <= 1e-6);
  }
}

TEST_CASE("PageRank's bound counts what is held back") {
  // With so little damping the bound is nearly the error itself, and every edge leaves its rank.
  Sample sample{600};
  for (Vertex vertex = 0; vertex < 600; ++vertex) {
    sample.edges.push_back({vertex, (vertex + 300) % 600});
    if (vertex % 3 == 0) sample.edges.push_back({vertex, ((vertex * vertex) + 300) % 600});
  }
  const distributed::Graph graph = spread(sample);
  for (const double damping : {0.05, 0.2}) {
    const auto truth = reference::pagerank(sample.rows(), damping, false, std::vector(600, 1.0));
    for (double error = 1e-2; error > 1e-9; error /= 2) {
      const auto result = run(graph, hunch::PageRank{damping}, MaxError{error});
      const std::vector<double> ranks = whole(graph, result.values);
      std::vector<double> step(600, (1 - damping) / 600);
      const Sample::Rows rows = sample.rows();
      for (Vertex from = 0; from < 600; ++from) {
        for (const auto& [to, weight] : rows[from])
          step[to] += damping * ranks[from] / static_cast<double>(rows[from].size());
      }
      REQUIRE(reference::l1(ranks, step) / (1 - damping) <= result.guarantee.bound);
      REQUIRE(reference::l1(ranks, truth) <= result.guarantee.bound);
    }
  }
}

TEST_CASE("The top is that of the whole graph, and is certain when it says so") {
  const Sample sample = random_sample(7, 300);
  const distributed::Graph graph = spread(sample);
  const auto truth = reference::pagerank(sample.rows(), 0.85, false, std::vector(300, 1.0));
  std::vector<Vertex> best(300);
  std::iota(best.begin(), best.end(), 0);
  std::ranges::sort(best, {}, [&](Vertex vertex) { return -truth[vertex]; });
  best.resize(5);
  const auto result = run(graph, hunch::PageRank{}, hunch::TopK{5, 1});
  REQUIRE(result.converged);
  REQUIRE(result.top.certain == 5);
  REQUIRE(std::ranges::is_permutation(result.top.vertices, best));
  REQUIRE(result.best[0].name == std::to_string(result.best[0].id));
  REQUIRE(result.best[0].score == whole(graph, result.values)[result.best[0].id]);
  REQUIRE(run(graph, hunch::PageRank{}, hunch::TopK{5}, MaxRounds{0}).top.certain == 0);
}

TEST_CASE("The residual of HITS is what one more round changes") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const Sample sample = seeded_sample(seed);
    const distributed::Graph graph = spread(sample, seed);
    const double error = seed % 3 == 0 ? 1e-2 : 1e-9;
    const auto result =
        run(graph, hunch::Hits{}, MaxError{error}, MaxRounds{seed % 4 == 0 ? 1U : 9999});
    const auto hubs = whole(graph, result.hubs);
    const auto next = reference::hits_round(sample.rows(Merge::sum), hubs);
    const double change =
        reference::l1(next.first, whole(graph, result.values)) + reference::l1(next.second, hubs);
    REQUIRE(change == Approx(result.guarantee.bound).margin(1e-12));
    REQUIRE(result.converged == (result.guarantee.bound <= error));
    if (seed % 4 != 0) REQUIRE(result.converged);
  }
}

TEST_CASE(
    "Label propagation's residual counts what is held back, and its certain classes are true") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const Sample sample = seeded_sample(seed);
    const distributed::Graph graph = spread(sample, seed);
    hunch::LabelPropagation all{std::vector(sample.count, hunch::no_label), 0.9, seed % 4 == 1, 3};
    for (Vertex vertex = 0; vertex < sample.count; vertex += 8) all.labels[vertex] = vertex % 3;
    hunch::LabelPropagation kernel = all;
    kernel.labels = own_part(graph, all.labels);
    const Sample::Rows in = reversed(sample.rows(Merge::sum));
    std::vector<double> truth(std::size_t{3} * sample.count);
    while (label_round(in, all, 3, truth) > 1e-13) {
    }
    for (const double error : {3e-2, 1e-3, 1e-8}) {
      const auto result = run(graph, kernel, MaxError{error}, Threads{1 + int(seed % 2)});
      std::vector<double> scores = whole(graph, result.scores, 3);
      REQUIRE(label_round(in, all, 3, scores) <= result.guarantee.bound + 1e-14);
      REQUIRE(result.guarantee.bound <= error);
      const std::vector<hunch::Label> classes = whole(graph, result.values);
      std::size_t right = 0;
      for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
        const double best = *std::max_element(&truth[3 * vertex], &truth[3 * vertex] + 3);
        if (best > 0) REQUIRE(classes[vertex] != hunch::no_label);
        right += best > 0 && truth[(3 * vertex) + classes[vertex]] == best ? 1 : 0;
      }
      REQUIRE(result.certain <= right);
      REQUIRE(result.certain >= (sample.count + 7) / 8);
    }
  }
}

TEST_CASE("A vertex with no score takes the nearest class, across the ranks") {
  const distributed::Graph graph = spread(path_sample(41, false));
  std::vector labels(41, hunch::no_label);
  labels[0] = 0;
  labels[39] = 1;
  const auto result = run(graph, hunch::LabelPropagation{own_part(graph, labels)}, MaxRounds{0});
  for (Vertex vertex = 0; vertex < 41; ++vertex) labels[vertex] = vertex < 20 ? 0 : 1;
  REQUIRE(whole(graph, result.values) == labels);
}

TEST_CASE("Hops, distances, widths and components are exact, or within their bounds") {
  for (unsigned seed = 0; seed < 36; ++seed) {
    CAPTURE(seed);
    const Sample sample = seed == 35 ? streets(40) : seeded_sample(seed);
    const distributed::Graph graph = spread(sample, seed);
    const Vertex source = seed % sample.count;
    const Threads threads{1 + int(seed % 2)};
    std::vector<double> hops;
    for (const auto found : whole(graph, run(graph, hunch::BreadthFirst{source}, threads).values))
      hops.push_back(found == hunch::BreadthFirst::unreachable ? infinity : found);
    REQUIRE(hops == reference::distances(sample.rows(), source, true));

    const auto distances = reference::distances(sample.rows(), source);
    const auto widths = reference::widths(sample.rows(Merge::widest), source);
    REQUIRE(whole(graph, run(graph, hunch::ShortestPaths{source}, hunch::Synchronous{}).values) ==
            distances);
    for (const double error : {0.0, 0.3}) {
      const auto shortest =
          run(graph, hunch::ShortestPaths{source, true}, MaxError{error}, threads);
      const auto widest = run(graph, hunch::WidestPaths{source}, MaxError{error}, threads);
      REQUIRE(std::max(shortest.guarantee.bound, widest.guarantee.bound) <= error);
      const auto found = whole(graph, shortest.values);
      const auto wide = whole(graph, widest.values);
      const auto before = whole(graph, shortest.predecessors);
      const Sample::Rows rows = sample.rows();
      for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
        REQUIRE((found[vertex] >= distances[vertex] &&
                 found[vertex] <= (1 + shortest.guarantee.bound) * distances[vertex]));
        REQUIRE((wide[vertex] <= widths[vertex] &&
                 wide[vertex] * (1 + widest.guarantee.bound) >= widths[vertex]));
        double length = 0;
        auto at = distributed::Id{vertex};
        for (Vertex steps = 0; steps < sample.count && before[at] != distributed::no_id; ++steps) {
          length += rows[before[at]].at(static_cast<Vertex>(at));
          at = before[at];
        }
        REQUIRE((at == source ? length : infinity) <= found[vertex]);
      }
    }
    const auto cut = run(graph, hunch::ShortestPaths{source}, MaxRounds{seed % 3});
    const auto so_far = whole(graph, cut.values);
    for (Vertex vertex = 0; vertex < sample.count && cut.guarantee.bound < infinity; ++vertex)
      REQUIRE(so_far[vertex] <= (1 + cut.guarantee.bound) * distances[vertex]);

    const auto components = reference::components(sample.rows(Merge::lightest, true));
    const std::vector<distributed::Id> expected(components.begin(), components.end());
    REQUIRE(whole(graph, run(graph, hunch::Components{}, threads).values) == expected);
    const auto early = run(graph, hunch::Components{}, MaxRounds{2});
    if (early.guarantee.kind == Guarantee::Kind::exact)
      REQUIRE(whole(graph, early.values) == expected);
  }
}

TEST_CASE("Several sources and a cutoff hold across the ranks") {
  const distributed::Graph graph = spread(path_sample(30, false));
  std::vector<double> expected(30, infinity);
  for (const int vertex : {0, 1, 2, 3, 4, 5, 6, 7, 8, 21, 22, 23, 24, 25, 26, 27, 28, 29})
    expected[vertex] = std::min(vertex, 29 - vertex);
  const auto result = run(graph, hunch::ShortestPaths{.cutoff = 8}, distributed::From{{29, 0}});
  REQUIRE(whole(graph, result.values) == expected);
}

TEST_CASE("A looser error sends fewer bytes") {
  const distributed::Graph graph = distributed::kron_graph(world().communicator(), 10);
  hunch::LabelPropagation labelled{std::vector(graph.own_count(), hunch::no_label)};
  for (Vertex index = 0; index < graph.own_count(); ++index) {
    if (graph.id(index) % 16 == 0) labelled.labels[index] = graph.id(index) % 3;
  }
  const auto sends_less = [&](const auto& kernel, double loose, double tight) {
    const auto less = run(graph, kernel, MaxError{loose}, Threads{1});
    const auto all = run(graph, kernel, MaxError{tight}, Threads{1});
    CAPTURE(loose, less.bytes_sent, all.bytes_sent);
    REQUIRE((world().size() == 1 ? all.bytes_sent == 0 : less.bytes_sent < all.bytes_sent));
  };
  sends_less(hunch::PageRank{}, 1e-2, 1e-9);
  sends_less(hunch::Hits{}, 1e-2, 1e-9);
  sends_less(labelled, 1e-2, 1e-9);
  sends_less(hunch::ShortestPaths{1}, 2, 0);
  sends_less(hunch::WidestPaths{1}, 1, 0);
}

TEST_CASE("Changes too small to matter are held back, and counted") {
  // A cycle, whose scores rise ever more slowly, feeds the last vertices through the first.
  Sample sample{400};
  sample.edges = {{0, 1}, {1, 2}, {2, 1}};
  for (Vertex vertex = 3; vertex < 200; ++vertex) {
    sample.edges.push_back({2, vertex});
    sample.edges.push_back({vertex, 402 - vertex});
  }
  const distributed::Graph graph = spread(sample);
  hunch::LabelPropagation all{std::vector(400, hunch::no_label), 0.99};
  all.labels[0] = 0;
  hunch::LabelPropagation kernel = all;
  kernel.labels = own_part(graph, all.labels);
  const Sample::Rows in = reversed(sample.rows());
  for (double error = 0.02; error > 1e-6; error /= 1.5) {
    const auto result = run(graph, kernel, MaxError{error}, Threads{1});
    std::vector<double> scores = whole(graph, result.scores);
    REQUIRE(label_round(in, all, 1, scores) <= result.guarantee.bound + 1e-14);
  }

  // Both are in doubles, and end at the limit.
  const distributed::Graph kron = distributed::kron_graph(world().communicator(), 10);
  const auto six_rounds = [&](double error) {
    return run(kron, hunch::PageRank{.weighted = true}, MaxError{error}, MaxRounds{6}, Threads{1});
  };
  const auto tight = six_rounds(1e-10);
  const auto loose = six_rounds(tight.guarantee.bound);
  REQUIRE(loose.stats.rounds == 6);
  if (world().size() > 1) REQUIRE(loose.bytes_sent < tight.bytes_sent);
}

TEST_CASE("A looser error costs PageRank no more than twice a tighter one") {
  for (const unsigned seed : {0U, 2U, 8U, 11U, 16U, 21U}) {
    const Sample sample = slow_shape(seed, 50);
    const distributed::Graph graph = spread(sample);
    for (const double damping : {0.85, 0.9999}) {
      const auto truth = reference::pagerank(sample.rows(), damping, false, {});
      double cheapest = infinity;
      for (const double error : {1e-4, 0.1, 0.3}) {
        CAPTURE(seed, damping, error);
        const auto found = run(graph, hunch::PageRank{damping}, MaxError{error}, Threads{1});
        REQUIRE(reference::l1(whole(graph, found.values), truth) <= found.guarantee.bound);
        REQUIRE(found.guarantee.bound <= error);
        const auto work = static_cast<double>(found.stats.edges_visited);
        REQUIRE(work <= 2 * cheapest);
        cheapest = std::min(cheapest, work);
      }
    }
  }
}

TEST_CASE("Scores below the residual do not choose the classes") {
  // The true scores fall away from each label alike, so a vertex has the class of the nearer one.
  // With the second seed, the partitioner shares the path out.
  for (const auto& [second, seed] : {std::pair{2000U, 0U}, {1100U, 3U}}) {
    const distributed::Graph graph = spread(path_sample(2001, false), seed);
    std::vector labels(2001, hunch::no_label);
    labels[0] = 0;
    labels[second] = 1;
    const auto found = run(graph, hunch::LabelPropagation{own_part(graph, labels)}, Threads{1});
    const std::vector<hunch::Label> classes = whole(graph, found.values);
    REQUIRE(std::ranges::is_sorted(classes));
    REQUIRE(std::ranges::count(classes, 0) == Approx(second / 2.0).margin(10));
  }
}

TEST_CASE("Predecessors over edges of no length follow one rule, here and on one machine") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    Sample sample = seed % 4 == 0 ? streets(12) : seeded_sample(seed);
    sample.weighted = true;
    for (Edge& edge : sample.edges) edge.weight = static_cast<int>(edge.weight) % 3 == 2 ? 1 : 0;
    const Vertex source = seed % sample.count;
    const Sample::Rows in = reversed(sample.rows());
    const auto distances = reference::distances(sample.rows(), source);
    // The least neighbour on a shortest path: a nearer one, or else one from the level before.
    std::vector expected(sample.count, hunch::no_vertex);
    for (Vertex level = 0; level < sample.count; ++level) {
      const std::vector<Vertex> earlier = expected;
      for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
        if (vertex == source || earlier[vertex] != hunch::no_vertex) continue;
        for (const auto& [from, weight] : in[vertex]) {
          const bool has_path = from == source || earlier[from] != hunch::no_vertex;
          if (distances[from] < infinity && distances[from] + weight == distances[vertex] &&
              (level == 0 ? weight > 0 : has_path))
            expected[vertex] = std::min(expected[vertex], from);
        }
      }
    }
    const hunch::ShortestPaths kernel{source, true};
    const distributed::Graph graph = spread(sample, seed);
    const auto before = whole(graph, run(graph, kernel).predecessors);
    REQUIRE(std::vector<Vertex>(before.begin(), before.end()) == expected);
    REQUIRE(hunch::run(sample.graph(), kernel).predecessors == expected);
  }
}

TEST_CASE("PageRank's bound holds where the ranks pack their rows") {
  // The first has runs and self-loops, and the second is mostly boundary, so it is swept in phases.
  for (const Graph& alone : {hunch::web_graph(14), hunch::kron_graph(12)}) {
    Sample sample = sample_of(alone);
    for (Vertex vertex = 0; vertex < sample.count; vertex += 7)
      sample.edges.push_back({vertex, vertex});
    const distributed::Graph graph = spread(sample);
    const Sample::Rows rows = sample.rows();
    const auto holds = [&](const auto& found, double error) {
      const std::vector<double> ranks = whole(graph, found.values);
      double teleported = 0.15;
      for (Vertex from = 0; from < sample.count; ++from)
        teleported += rows[from].empty() ? 0.85 * ranks[from] : 0;
      std::vector<double> step(sample.count, teleported / sample.count);
      for (Vertex from = 0; from < sample.count; ++from) {
        for (const auto& [to, weight] : rows[from])
          step[to] += 0.85 * ranks[from] / static_cast<double>(rows[from].size());
      }
      REQUIRE(reference::l1(ranks, step) / 0.15 <= found.guarantee.bound);
      REQUIRE(found.guarantee.bound <= error);
    };
    const hunch::detail::mpi::Part& part = hunch::detail::mpi::part_of(graph);
    const hunch::detail::Plan plan;
    hunch::detail::mpi::Stage stage(part, plan, {});
    REQUIRE(world().any(rows_for(stage.graph, true, false, 20, stage.rounds).is_packed()));
    holds(run(graph, hunch::PageRank{}, MaxError{1e-4}, Threads{2}), 1e-4);
    holds(run(graph, hunch::PageRank{}, MaxError{1e-9}, Threads{1}), 1e-9);
    const auto once = run(graph, hunch::PageRank{}, hunch::Deterministic{}, Threads{1});
    holds(once, 1e-6);
    const auto again = run(graph, hunch::PageRank{}, hunch::Deterministic{}, Threads{2});
    REQUIRE((whole(graph, once.values) == whole(graph, again.values)));
  }
}
