// Building a graph on the ranks.
#include <sys/mman.h>

#include "distributed/on_ranks.hpp"

TEST_CASE("Each vertex has one owner, and its degrees") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    const Sample sample = seeded_sample(seed);
    const distributed::Graph graph = spread(sample, seed);
    const Graph alone = sample.graph();
    REQUIRE(graph.edge_count() == alone.edge_count());
    REQUIRE(graph.loop_count() == alone.loop_count());
    REQUIRE(graph.merged_edge_count() == alone.merged_edge_count());
    std::vector<std::array<std::size_t, 2>> degrees(graph.own_count());
    for (Vertex index = 0; index < graph.own_count(); ++index)
      degrees[index] = {graph.out_degree(index), graph.in_degree(index)};
    degrees = whole(graph, degrees);
    const Sample::Rows out = sample.rows();
    const Sample::Rows in = reversed(out);
    for (Vertex vertex = 0; vertex < sample.count; ++vertex)
      REQUIRE(degrees[vertex] == std::array{out[vertex].size(), in[vertex].size()});
  }
}

TEST_CASE("The ranks have equal shares of the edges, and not of the vertices") {
  Sample sample{2000, false};
  for (Vertex hub = 0; hub < 100; ++hub) {
    for (Vertex other = 0; other < hub; ++other) sample.edges.push_back({hub, other});
  }
  for (Vertex vertex = 101; vertex < 2000; vertex += 2)
    sample.edges.push_back({vertex - 1, vertex});
  const distributed::Graph graph = spread(sample);
  std::size_t load = 0;
  for (Vertex index = 0; index < graph.own_count(); ++index) load += graph.out_degree(index) + 1;
  REQUIRE(world().largest(load) <= (world().sum(load) / world().size()) + 100);
}

TEST_CASE("PETSc's partitioner cuts the traffic of a graph whose ids are shuffled") {
  const distributed::Graph graph = spread(shuffled_streets());
  const auto bytes = [](const distributed::Graph& laid) {
    return run(laid, hunch::PageRank{}, hunch::Synchronous{}, hunch::MaxRounds{10}).bytes_sent;
  };
  REQUIRE(2 * bytes(distributed::partitioned(graph)) <= bytes(graph));
  REQUIRE_THROWS_WITH(distributed::partitioned(graph, "mine"), has_text("this PETSc has"));
}

TEST_CASE("Names have 64 bits or are text, and ids follow their order") {
  const auto rank = static_cast<std::int64_t>(world().rank());
  const std::vector<distributed::NamedEdge<std::int64_t>> numbered{{INT64_MAX - rank, -5},
                                                                   {-5, INT64_MIN}};
  const distributed::Graph graph = distributed::build_graph(world().communicator(), numbered);
  REQUIRE(graph.vertex_count() == world().size() + 2);
  const std::vector<distributed::Id> ids{graph.vertex_count() - 1, distributed::no_id, 0};
  REQUIRE(graph.names(ids) ==
          std::vector<std::string>{"9223372036854775807", "", "-9223372036854775808"});
  REQUIRE(graph.find("-5") == 1);
  REQUIRE_FALSE(graph.find("5"));

  std::vector<distributed::NamedEdge<std::string>> named;
  if (rank % 2 == 0) named = {{"pear", "apple", 2}, {"apple", "fig" + std::to_string(rank), 3}};
  const distributed::Graph fruit = distributed::build_graph(world().communicator(), named);
  const auto paths = run(fruit, hunch::ShortestPaths{}, distributed::From{{*fruit.find("pear")}});
  REQUIRE(fruit.find("apple") == 0);
  REQUIRE(whole(fruit, paths.values)[*fruit.find("fig0")] == 5);
}

TEST_CASE("A graph lives on the caller's communicator") {
  MPI_Comm half = MPI_COMM_NULL;
  const int side = static_cast<int>(world().rank() % 2);
  MPI_Comm_split(world().communicator(), side, 0, &half);
  const distributed::Graph graph = distributed::grid_graph(half, 4 + side);
  const auto hops = run(graph, hunch::BreadthFirst{});
  MPI_Comm_free(&half);
  bool wrong = hops.ranks != (static_cast<int>(world().size()) + 1 - side) / 2;
  for (Vertex index = 0; index < graph.own_count(); ++index)
    wrong |= hops.values[index] != (graph.id(index) / (4 + side)) + (graph.id(index) % (4 + side));
  REQUIRE_FALSE(world().any(wrong));
}

TEST_CASE("An empty graph, and a bad edge on one rank") {
  const distributed::Graph empty = spread({});
  REQUIRE(run(empty, hunch::PageRank{}).converged);
  REQUIRE(run(empty, hunch::Hits{}).converged);
  REQUIRE(run(empty, hunch::ShortestPaths{}).converged);
  REQUIRE(run(empty, hunch::Components{}).converged);
  REQUIRE(run(empty, hunch::LabelPropagation{}).converged);
  REQUIRE_THROWS_WITH(spread({2, true, true, {{0, 1}, {1, 2}}}),
                      has_text("from 1 to 2 is out of range"));
  REQUIRE_THROWS_AS(spread({2, true, true, {{0, 1}, {1, 0, infinity}}}), hunch::InputError);
}

TEST_CASE("Ghosts are copied where an index times its item's size is beyond 32 bits") {
  // Only three rows of the array are ever touched.
  constexpr Vertex own = 1'100'000;
  constexpr std::size_t width = 1000;
  if (world().size() == 1) return;
  const auto other = static_cast<PetscMPIInt>((world().rank() + 1) % world().size());
  const std::array<PetscInt, 3> rows{1, 8, own - 1};
  const hunch::detail::mpi::Halo halo(world(), own, {0, 1, 2},
                                      {{other, rows[0]}, {other, rows[1]}, {other, rows[2]}});
  const std::size_t bytes = (own + 3) * width * sizeof(double);
  void* const mapped = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  REQUIRE_FALSE(world().any(mapped == MAP_FAILED));
  auto* const values = static_cast<double*>(mapped);
  for (const PetscInt row : rows)
    values[((row + 1) * width) - 1] = row + static_cast<double>(world().rank());
  halo.show_all(values, width);
  bool wrong = false;
  for (std::size_t at = 0; at < 3; ++at)
    wrong |= values[((own + at + 1) * width) - 1] != rows[at] + other;
  munmap(mapped, bytes);
  REQUIRE_FALSE(world().any(wrong));
}

TEST_CASE("A list that is too long for one message arrives whole") {
  const auto text = [](std::size_t from, std::size_t to) {
    return std::string(5 * ((from + to) % 3), 'a') + std::string(from * to, 'b');
  };
  std::vector<std::string> texts(world().size());
  for (std::size_t to = 0; to < world().size(); ++to) texts[to] = text(world().rank(), to);
  const auto inbox = hunch::detail::mpi::deliver_bytes(world(), {texts.begin(), texts.end()}, 4);
  bool wrong = false;
  for (std::size_t from = 0; from < world().size(); ++from)
    wrong |= !std::ranges::equal(inbox.from[from], text(from, world().rank()));
  REQUIRE_FALSE(world().any(wrong));
}

TEST_CASE("The ranks of a machine divide its container's quota") {
  using hunch::detail::mpi::share_of_processors;
  REQUIRE(share_of_processors(64, {.processors = 8}, 4) == 2);
  REQUIRE(share_of_processors(64, {.processors = 2}, 4) == 1);
  REQUIRE(share_of_processors(64, {}, 4) == 16);
}
