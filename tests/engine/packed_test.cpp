#include <numbers>
#include <numeric>

#include "hunch/graph/direction.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/graph/packed/check.hpp"
#include "hunch/graph/prepare.hpp"
#include "hunch/graph/view.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/labelprop.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

namespace packing = hunch::detail;

std::vector<packing::Vectors> vectors_here() {
  std::vector found{packing::Vectors::portable};
  for (const auto vectors : {packing::Vectors::avx2, packing::Vectors::avx512}) {
    if (vectors <= packing::best_vectors()) found.push_back(vectors);
  }
  return found;
}

std::shared_ptr<packing::PackedRows> packed_in(const Graph& graph, const packing::RowShape& shape) {
  return std::make_shared<packing::PackedRows>(
      packing::pack_rows(graph.in(), graph.out(), graph.loop_count() > 0, shape, packing::Team(3)));
}

template <class Real, class ValueOf>
std::vector<double> packed_sums(const packing::LinearRows& rows, const ValueOf& value_of) {
  const Vertex count = rows.edges().vertex_count();
  std::vector<Real> values(rows.place_count());
  std::vector<Real> results(rows.place_count());
  for (Vertex vertex = 0; vertex < count; ++vertex)
    values[rows.place(vertex)] = static_cast<Real>(value_of(vertex));
  packing::AffineTerms<Real> terms{};
  std::fill(terms.begin() + packing::tile_size, terms.end(), 1);
  for (Vertex first = 0; first < rows.place_count(); first += packing::tile_size) {
    if (rows.vectors() == packing::Vectors::portable) {
      rows.sum<Real, packing::PortableFetch<Real>>(values.data(), first, terms, &results[first]);
    } else {
      rows.sum(values.data(), first, terms, &results[first]);
    }
  }
  std::vector<double> sums;
  sums.reserve(count);
  for (Vertex vertex = 0; vertex < count; ++vertex) sums.push_back(results[rows.place(vertex)]);
  return sums;
}

// Small whole values make every sum exact, in any order.
void require_right_sums(const Graph& graph, const packing::RowShape& shape) {
  const auto value_of = [](Vertex vertex) { return 1 + (packing::mix(vertex) % 61); };
  std::vector<double> expected(graph.vertex_count());
  std::vector<bool> looped(graph.vertex_count());
  for (Vertex source = 0; source < graph.vertex_count(); ++source) {
    for (const Vertex target : graph.out().neighbors(source)) {
      expected[target] += static_cast<double>(value_of(source));
      if (source == target) looped[source] = true;
    }
  }
  const auto packed = packed_in(graph, shape);
  REQUIRE(is_sound(*packed, packing::Team(2)));
  for (const packing::Vectors vectors : vectors_here()) {
    CAPTURE(vectors);
    const packing::LinearRows rows(packed, vectors);
    REQUIRE((packed_sums<double>(rows, value_of) == expected));
    REQUIRE((packed_sums<float>(rows, value_of) == expected));
  }
  REQUIRE((packed_sums<float>({graph.in(), false}, value_of) == expected));
  const packing::LinearRows rows(packed);
  std::vector<bool> listed(graph.vertex_count());
  for (Vertex vertex = 0; vertex < listed.size(); ++vertex) listed[vertex] = rows.may_loop(vertex);
  REQUIRE((listed == looped));
}

constexpr packing::RowShape with_hubs{.from_hubs = 1};
constexpr packing::RowShape with_runs{.local = 1, .in_runs = 1};
constexpr packing::RowShape only_local{.local = 1};

// Rows of every length up to 200, near and far, in runs and scattered.
Sample varied_rows(Vertex count) {
  std::mt19937 random(count);
  Sample sample{count};
  for (Vertex length = 1; length <= 200; ++length) {
    const auto target = static_cast<Vertex>(random() % count);
    const Vertex start = length % 2 == 0 ? target : static_cast<Vertex>(random() % count);
    for (Vertex at = 0; at < length; ++at) {
      const auto source = static_cast<Vertex>((length % 3 == 0 ? random() : start + at) % count);
      sample.edges.push_back({source, target});
    }
  }
  for (Vertex source = 0; source < count; ++source) sample.edges.push_back({source, source % 3, 1});
  return sample;
}

template <class Body>
auto in_rounds(const packing::Plan& plan, const Body& body) {
  packing::Ledger ledger;
  hunch::Rounds rounds(plan, ledger);
  return body(rounds);
}

}  // namespace

TEST_CASE("packed sums are right with every kind of instruction", "[engine]") {
  // Around the sizes of a slice, a run and a window, and beyond the reach of a narrow index.
  for (const Vertex count : {1U, 15U, 16U, 17U, 300U, 1023U, 1024U, 2046U, 70000U}) {
    CAPTURE(count);
    const Graph graph = varied_rows(count).graph();
    for (const packing::RowShape& shape : {with_hubs, with_runs, only_local})
      require_right_sums(graph, shape);
  }
}

TEST_CASE("a view's repeated edges all count in packed sums", "[engine]") {
  std::vector<std::uint32_t> offsets(101, 101);
  std::vector<Vertex> targets(101, 50);
  std::iota(targets.begin(), targets.end() - 1, 0);
  std::ranges::sort(targets);
  offsets[0] = 0;
  const Graph star = hunch::GraphView(offsets, targets);
  const Graph turned(packing::GraphParts{.out = star.in(), .in = star.out()}, packing::Team(1));
  require_right_sums(turned, with_runs);
}

TEST_CASE("packed sums keep within the rounding that the certificates allow", "[engine]") {
  // Each addition of a term below half a unit loses all of it.
  for (const Vertex length : {64U, 20000U}) {
    Sample star{length, true};
    for (Vertex source = 0; source < length; ++source) star.edges.push_back({source, 0});
    const double term = 0.99 * packing::unit_roundoff<float>;
    for (const packing::RowShape& shape : {only_local, with_runs}) {
      const auto packed = packed_in(star.graph(), shape);
      for (const packing::Vectors vectors : vectors_here()) {
        const double sum =
            packed_sums<float>(packing::LinearRows(packed, vectors),
                               [&](Vertex vertex) { return vertex == 0 ? 1 : term; })[0];
        const double exact = 1 + (term * (length - 1));
        REQUIRE(std::abs(sum - exact) <= packing::sum_roundoff<float> * exact);
      }
    }
  }
}

TEST_CASE("the layout follows what the graph is like", "[engine]") {
  const auto shape = [](const Graph& graph) { return packing::shape_of(graph.in(), graph.out()); };
  const Graph kron = hunch::kron_graph(11);
  const Graph web = hunch::web_graph(12);
  REQUIRE(shape(kron).wants_hubs_first());
  REQUIRE((shape(web).wants_runs() && !shape(web).wants_hubs_first()));
  REQUIRE(!shape(hunch::grid_graph(60)).wants_hubs_first());

  const auto packs = [&](double sweeps, const packing::Plan& plan = {}) {
    return in_rounds(plan, [&](hunch::Rounds& rounds) {
      return packing::rows_for(kron, true, false, sweeps, rounds).is_packed();
    });
  };
  packing::Plan three_rounds;
  three_rounds.rounds = 3;
  REQUIRE((packs(100) && !packs(3) && !packs(100, three_rounds)));
  const std::uint64_t bytes = kron.in().arc_count() * sizeof(Vertex);
  REQUIRE(packing::packing_fits(kron.in(), kron.vertex_count(), 20 * bytes));
  REQUIRE(!packing::packing_fits(kron.in(), kron.vertex_count(), 2 * bytes));
}

TEST_CASE("a layout is used only for the rows that it was made from", "[engine]") {
  const Graph prepared = hunch::prepare(random_sample(2).graph());
  REQUIRE(packing::layout_of(prepared) != nullptr);
  packing::GraphParts parts = packing::parts_of(prepared);
  std::swap(parts.out, *parts.in);
  const Graph turned(parts, packing::Team(1));
  REQUIRE(packing::layout_of(turned) == nullptr);
  REQUIRE(reference::l1(hunch::run(turned, hunch::PageRank{}).values,
                        reference::pagerank(rows_of(turned.out()), 0.85, false, {})) < 1e-6);
}

TEST_CASE("PageRank's bound holds on prepared graphs", "[engine]") {
  REQUIRE(hunch::run(hunch::prepare(Graph()), hunch::PageRank{}).values.empty());
  for (unsigned seed = 0; seed < 44; ++seed) {
    CAPTURE(seed);
    const Sample sample = random_sample(seed, seed < 40 ? 40 : 1500);
    const Graph graph = hunch::prepare(sample.graph());
    std::vector<double> teleport(seed % 4 == 3 ? sample.count : 0);
    for (Vertex vertex = 0; vertex < teleport.size(); ++vertex) teleport[vertex] = 1 + (vertex % 5);
    const auto truth = reference::pagerank(sample.rows(), 0.85, false, teleport);
    for (const double error : {1e-2, 1e-4, 1e-9}) {
      const auto found =
          hunch::run(graph, hunch::PageRank{.teleport = teleport}, hunch::MaxError{error});
      REQUIRE(found.guarantee.bound <= error);
      REQUIRE(reference::l1(found.values, truth) <= found.guarantee.bound);
    }
  }
}

TEST_CASE("a run that packs, at once or on its way, keeps its bound", "[engine]") {
  const Graph graph = hunch::web_graph(12);
  for (const bool weighted : {false, true}) {
    const hunch::PageRank kernel{.damping = 0.9, .weighted = weighted};
    const auto truth = reference::pagerank(rows_of(graph.out()), 0.9, weighted, {});
    const auto cold = hunch::run(graph, kernel, hunch::MaxError{1e-9});
    REQUIRE(reference::l1(cold.values, truth) <= cold.guarantee.bound);
    const auto rough = hunch::run(graph, kernel, hunch::MaxError{0.5});
    // A start is first swept plain. The run is cancelled after each round in turn, and then not.
    for (std::size_t last = 3; last < 8; ++last) {
      std::atomic<bool> stop{false};
      const auto warm =
          hunch::run(graph, kernel, hunch::MaxError{1e-11}, hunch::StartFrom(rough),
                     hunch::Cancel{stop}, hunch::OnProgress{[&](const hunch::Progress& now) {
                       stop = last < 7 && now.round >= last;
                     }});
      REQUIRE(warm.converged == (last == 7));
      REQUIRE(warm.guarantee.bound < 1);
      REQUIRE(reference::l1(warm.values, truth) <= warm.guarantee.bound + 1e-12);
    }
  }
}

TEST_CASE("a deterministic run on packed rows is the same on any threads", "[engine]") {
  const auto ranks = [](int threads) {
    return hunch::run(hunch::prepare(hunch::kron_graph(10), threads), hunch::PageRank{},
                      hunch::MaxError{1e-4}, hunch::Deterministic{}, hunch::Threads{threads})
        .values;
  };
  REQUIRE((ranks(1) == ranks(3)));
}

TEST_CASE("labelprop's residual is true after floats and the polish", "[engine]") {
  for (const Graph& graph : {hunch::web_graph(11), hunch::grid_graph(40)}) {
    hunch::LabelPropagation kernel;
    kernel.labels.assign(graph.vertex_count(), hunch::no_label);
    for (Vertex vertex = 0; vertex < graph.vertex_count(); vertex += 97)
      kernel.labels[vertex] = vertex % 5;
    for (const double error : {1e-3, 1e-6, 1e-10}) {
      const auto found = hunch::run(hunch::prepare(graph), kernel, hunch::MaxError{error});
      double residual = 0;
      for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
        const auto sources = graph.in().neighbors(vertex);
        double change = 0;
        for (hunch::Label label = 0; label < 5; ++label) {
          double next = 0;
          for (const Vertex source : sources)
            next += 0.99 * found.of(source)[label] / static_cast<double>(sources.size());
          if (kernel.labels[vertex] != hunch::no_label) next = kernel.labels[vertex] == label;
          change += std::abs(next - found.of(vertex)[label]);
        }
        residual = std::max(residual, change);
      }
      REQUIRE(found.guarantee.bound <= error);
      REQUIRE(std::abs(residual - found.guarantee.bound) < 1e-14);
    }
  }
}

TEST_CASE("the polish settles a tight group by itself", "[engine]") {
  // Vertex 0 is labelled, and feeds a pair. So x = 0.99 (1 + y) / 2 and y = 0.99 x.
  const Graph graph = Sample{3, true, false, {{0, 1}, {1, 2}, {2, 1}}}.graph();
  const std::vector<hunch::Label> labels{0, hunch::no_label, hunch::no_label};
  hunch::ClassScores now;
  now.classes = 1;
  now.scores = {1, 0, 0};
  hunch::ClassScores next = now;
  next.scores[1] = 0.495;
  REQUIRE(in_rounds({}, [&](hunch::Rounds& rounds) {
    return packing::LabelPolish<>(graph, labels, 0.99, false, now, next, rounds).run(1e-12, 100);
  }));
  REQUIRE(std::abs(next.scores[1] - (0.495 / (1 - (0.495 * 0.99)))) < 1e-11);
}

TEST_CASE("hits finds a long path's known vector, on packed rows", "[engine]") {
  // The authorities of a path with a loop at each vertex are a half wave.
  constexpr Vertex count = 300;
  Sample path = path_sample(count, false);
  for (Vertex vertex = 0; vertex < count; ++vertex) path.edges.push_back({vertex, vertex});
  std::vector<double> wave(count);
  const double angle = std::numbers::pi / (count + 1);
  for (Vertex vertex = 0; vertex < count; ++vertex)
    wave[vertex] = std::sin(angle * (vertex + 1)) * std::tan(angle / 2);
  const Graph undirected = path.graph();
  const Graph directed = packing::as_directed(undirected, packing::Team(1));
  for (const Graph& graph : {undirected, hunch::prepare(undirected), hunch::prepare(directed)}) {
    const auto found = hunch::run(graph, hunch::Hits{}, hunch::MaxError{1e-11}, hunch::Threads{1});
    REQUIRE(reference::l1(found.values, wave) < 1e-6);
    // Without the polynomial it takes over 300.
    REQUIRE(found.stats.rounds < 150);
  }
}
