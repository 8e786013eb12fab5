// The calls, options and fields of docs/library.md, through the narrow headers.
#include <atomic>
#include <hunch/dynamic/keep_compressed.hpp>
#include <hunch/filter/graphguess.hpp>
#include <hunch/filter/partial.hpp>
#include <hunch/graph/builder.hpp>
#include <hunch/graph/generators.hpp>
#include <hunch/graph/view.hpp>
#include <hunch/kernels/astar.hpp>
#include <hunch/kernels/betweenness.hpp>
#include <hunch/kernels/bfs.hpp>
#include <hunch/kernels/bp.hpp>
#include <hunch/kernels/color.hpp>
#include <hunch/kernels/communities.hpp>
#include <hunch/kernels/hits.hpp>
#include <hunch/kernels/labelprop.hpp>
#include <hunch/kernels/mst.hpp>
#include <hunch/kernels/pagerank.hpp>
#include <hunch/kernels/scc.hpp>
#include <hunch/kernels/sssp.hpp>
#include <hunch/kernels/sswp.hpp>
#include <hunch/kernels/wcc.hpp>
#include <hunch/reduce/input_reduction.hpp>
#include <hunch/reduce/jaccard.hpp>
#include <hunch/reduce/kcore.hpp>
#include <hunch/reduce/level_weights.hpp>
#include <hunch/reduce/lossless.hpp>
#include <hunch/reduce/mdl.hpp>
#include <hunch/reduce/round_weights.hpp>
#include <hunch/reduce/sparsify.hpp>
#include <hunch/reduce/vcombiner.hpp>
#include <hunch/schedule/buckets.hpp>
#include <hunch/schedule/multiqueue.hpp>
#include <hunch/schedule/snug.hpp>
#include <hunch/schedule/spray.hpp>
#include <hunch/schedule/stealing.hpp>
#include <hunch/schedule/strict.hpp>
#include <hunch/tune/run.hpp>
#include <hunch/tune/stream.hpp>
#include <string>

#include "expect.hpp"

namespace release {

using Vertices = std::vector<hunch::Vertex>;

void graphs() {
  const hunch::Graph graph = hunch::build_graph(
      {{.source = 0, .target = 1, .weight = 2.5}, {1, 0, 4}, {1, 1, 1}},
      hunch::BuildOptions{.vertices = 3, .directed = false, .weighted = true, .threads = 1});
  EXPECT(graph.vertex_count() == 3 && graph.edge_count() == 2 && graph.loop_count() == 1);
  EXPECT(graph.merged_edge_count() == 1 && !graph.directed() && graph.weighted() &&
         graph.notes().empty());
  EXPECT(graph.name(2) == "2" && graph.vertex("1") == 1 && !graph.find("3"));
  EXPECT(throws<hunch::Error>([&] { graph.vertex("3"); }));
  const hunch::Adjacency& out = graph.out();
  EXPECT(out.neighbors(0)[0] == 1 && out.degree(1) == 2 && out.weight(out.offset(1)) == 2.5);
  double strength = 0;
  graph.in().for_each_edge(1, [&](hunch::Vertex /*other*/, double weight) { strength += weight; });
  EXPECT(strength == 3.5);

  const hunch::GeneratorOptions options{.seed = 3, .weighted = false, .threads = 1};
  EXPECT(hunch::kron_graph(4, options).vertex_count() == 16 &&
         !hunch::uniform_graph(4, options).weighted());
  EXPECT(hunch::grid_graph(3).edge_count() == 12);

  const std::vector<std::uint64_t> offsets{0, 1, 1};
  const std::vector<std::uint32_t> back_offsets{0, 0, 1};
  const Vertices targets{1};
  const Vertices sources{0};
  const std::vector<std::int32_t> weights{6};
  EXPECT(hunch::GraphView{offsets, targets, weights,
                          hunch::ViewOptions{.directed = true, .threads = 1}}
             .in()
             .weight(0) == 6);
  const hunch::Graph paired =
      hunch::GraphView{hunch::GraphView{offsets, targets}, hunch::GraphView{back_offsets, sources}};
  EXPECT(paired.in().neighbors(1).data() == sources.data());
}

void kernels() {
  constexpr double inf = hunch::infinity;
  constexpr hunch::Label none = hunch::no_label;
  const hunch::Graph path = hunch::build_graph({{0, 1, 2}, {1, 2, 3}}, {.vertices = 4});
  const hunch::Graph pair = hunch::build_graph({{0, 1}, {1, 0}});
  using hunch::run;

  EXPECT(agree(run(pair, hunch::PageRank{.damping = 0.5, .weighted = false, .source = 0}).values,
               {2.0 / 3, 1.0 / 3}));
  EXPECT(agree(run(pair, hunch::PageRank{.damping = 0.5, .teleport = {0, 4}}).values,
               {1.0 / 3, 2.0 / 3}));
  const auto hits = run(path, hunch::Hits{.weighted = true});
  EXPECT(agree(hits.values, {0, 0, 1, 0}) && agree(hits.hubs, {0, 1, 0, 0}));
  const auto beliefs = run(path, hunch::BeliefPropagation{.states = 2,
                                                          .priors = {},
                                                          .labels = {1, none, none, none},
                                                          .label_confidence = 0.8,
                                                          .coupling = 3,
                                                          .coupling_matrix = {},
                                                          .damping = 0});
  EXPECT(beliefs.values[2] == 1 && beliefs.classes == 2 && beliefs.scores.size() == 8);
  EXPECT(std::abs(beliefs.of(1)[1] - 0.65) < 1e-5);
  const auto classes = run(
      path, hunch::LabelPropagation{
                .labels = {1, none, none, none}, .damping = 0.5, .weighted = false, .classes = 3});
  EXPECT(classes.values == std::vector<hunch::Label>{1, 1, 1, none} && classes.classes == 3);
  EXPECT(std::abs(classes.of(2)[1] - 0.25) < 1e-5 && classes.scores.size() == 12);

  const auto hops = run(path, hunch::BreadthFirst{.source = 0});
  EXPECT(hops.values[2] == 2 && hops.values[3] == hunch::BreadthFirst::unreachable);
  const auto paths = run(path, hunch::ShortestPaths{.source = 0, .predecessors = true});
  EXPECT(agree(paths.values, {0, 2, 5, inf}) && paths.predecessors[2] == 1 &&
         paths.predecessors[3] == hunch::no_vertex);
  const auto route =
      run(path, hunch::AStar{.source = 0, .target = 2, .heuristic = [](hunch::Vertex /*vertex*/) {
                               return 0.0;
                             }});
  EXPECT(route.distance == 5 && route.path == Vertices{0, 1, 2});
  EXPECT(agree(run(path, hunch::WidestPaths{.source = 0}).values, {inf, 2, 2, 0}));

  const hunch::Result<hunch::Values<hunch::Vertex>> weak = run(path, hunch::Components{});
  EXPECT(weak.values == Vertices{0, 0, 0, 3});
  EXPECT(run(pair, hunch::StrongComponents{}).values == Vertices{0, 0});
  const hunch::Result<hunch::Values<hunch::Vertex>> groups = run(path, hunch::Communities{});
  EXPECT(groups.values[0] == groups.values[2] && groups.values[3] == 3);
  const auto colors = run(pair, hunch::Coloring{});
  EXPECT(colors.values[0] + colors.values[1] == 1);
  const auto forest = run(path, hunch::SpanningForest{});
  EXPECT(forest.weight == 5 && forest.edges.size() == 2 && forest.values[0] == forest.values[2]);
  EXPECT(agree(run(path, hunch::Betweenness{}).values, {0, 1, 0, 0}));
  EXPECT(run(path, hunch::Betweenness{.samples = 0, .sources = {0}, .normalize = true}).values[1] >
         0);
  const auto sampled =
      run(path, hunch::Betweenness{}, hunch::MaxError{0.5}, hunch::Confidence{0.9});
  EXPECT(sampled.guarantee.confidence >= 0.9 &&
         sampled.guarantee.kind >= hunch::Guarantee::Kind::probabilistic);
}

void options_and_methods() {
  const hunch::Graph graph = hunch::kron_graph(6);
  const hunch::PageRank pagerank;
  std::size_t calls = 0;
  const auto watch = [&](const hunch::Progress& now) {
    calls += now.round > 0 && now.edges_visited > 0 && now.seconds >= 0 && now.measure >= 0 ? 1 : 0;
  };
  const auto ranks = hunch::run(
      graph, pagerank, hunch::Exact{}, hunch::Threads{.value = 1}, hunch::Seed{.value = 2},
      hunch::MaxError{.value = 1e-8}, hunch::TopK{.k = 3, .precision = 1},
      hunch::Deadline{.seconds = 1e6}, hunch::OnProgress{.call = watch, .every_round = true});
  const hunch::Stats& stats = ranks.stats;
  EXPECT(ranks.converged && ranks.top.vertices.size() == 3 && ranks.top.certain == 3 && calls > 0);
  EXPECT(std::string(to_string(ranks.guarantee.kind)) == "certified" &&
         ranks.guarantee.metric == "l1");
  EXPECT(stats.method == "exact" && stats.reason.empty() && stats.threads == 1 && !stats.reduced);
  EXPECT(stats.seconds.run() ==
         stats.seconds.prepare + stats.seconds.compute + stats.seconds.finish);
  const std::atomic<bool> stop{true};
  EXPECT(!hunch::run(graph, pagerank, hunch::Cancel{stop}).converged);
  EXPECT(!hunch::run(graph, pagerank, hunch::Cancel{.flag = stop}).converged);
  EXPECT(hunch::run(graph, pagerank, hunch::Sparsify{}, hunch::Certify{}).guarantee.bound <= 2.1);
  EXPECT(throws<hunch::UsageError>([&] { hunch::run(graph, pagerank, hunch::MaxError{-1}); }));

  const auto ranks_by = [&](const auto& method) {
    return agree(hunch::run(graph, pagerank, method, hunch::MaxError{1e-6}).values, ranks.values);
  };
  using Mode = hunch::GraphGuess::Mode;
  EXPECT(ranks_by(hunch::StartFrom{ranks}));
  EXPECT(ranks_by(hunch::InputReduction{
      .keep = 0.5, .transformations = "123", .hub_degree = 9, .first_phase_rounds = 2}));
  EXPECT(ranks_by(hunch::JaccardMerging{.threshold = 0.5, .passes = 1}));
  EXPECT(ranks_by(hunch::KCore{.k = 2, .keep = 0.5, .recovery_rounds = 1}));
  EXPECT(ranks_by(hunch::MdlClustering{.iterations = 1}));
  EXPECT(ranks_by(hunch::Sparsify{.strength = 0.5, .floor = 0.5}));
  EXPECT(ranks_by(hunch::VCombiner{.alpha = 0.8, .beta = 0.9, .pi = 0.4, .recovery_rounds = 1}));
  EXPECT(ranks_by(hunch::KeepCompressed{
      .chunk = 2, .threshold = 0.1, .hashes = 1, .eligible = 1, .drift_limit = 0.5}));
  EXPECT(ranks_by(hunch::PartialProcessing{.share = 0.5}));
  for (const Mode mode : {Mode::adaptive, Mode::sp, Mode::sms, Mode::deferred})
    EXPECT(ranks_by(hunch::GraphGuess{.sigma = 0.5, .alpha = 2, .theta = 0.1, .mode = mode}));
  EXPECT(ranks_by(hunch::GraphGuess{
      .keep = [](const hunch::Edge& /*edge*/, double share) { return share > 0.1; }}));

  const hunch::ShortestPaths search{.source = ranks.top.vertices[0]};
  const std::vector<double> distances = hunch::run(graph, search, hunch::Synchronous{}).values;
  const auto distances_by = [&](const auto& method) {
    return hunch::run(graph, search, method, hunch::MaxError{0}).values == distances;
  };
  EXPECT(distances_by(hunch::LosslessReduction{}));
  EXPECT(distances_by(hunch::RoundWeights{.base = 3, .threshold = false, .buckets = 4}));
  EXPECT(distances_by(hunch::LevelWeights{.start = true}));
  EXPECT(distances_by(hunch::Buckets{.step = 9, .batch = 2}));
  EXPECT(distances_by(hunch::Snug{.reuses = 1, .local_pops = 1, .relaxation = 1, .batch = 2}));
  EXPECT(distances_by(hunch::MultiQueue{.heaps = 3, .batch = 2}));
  EXPECT(distances_by(hunch::WorkStealing{.batch = 2}));
  EXPECT(distances_by(hunch::SprayList{}));
  EXPECT(distances_by(hunch::StrictQueue{}));
}

void streams() {
  using Change = hunch::Update::Kind;
  const hunch::Graph first = hunch::build_graph({{0, 1, 2}, {1, 2, 3}});
  const hunch::Batch batch{
      .updates = {{.kind = Change::insert, .source = 0, .target = 3, .weight = 4},
                  {Change::remove, 1, 2},
                  {Change::reweigh, 0, 1, 5},
                  {Change::remove, 2, 0}},
      .new_names = {}};
  hunch::DynamicGraph dynamic(first,
                              hunch::DynamicOptions{.merge = hunch::Merge::sum, .threads = 1});
  const hunch::Snapshot before = dynamic.snapshot();
  const hunch::BatchReport report = dynamic.apply(batch);
  EXPECT(report.inserted == 1 && report.removed == 1 && report.reweighed == 1 &&
         report.ignored == 1 && report.new_vertices == 1);
  EXPECT(before.weight(0, 1) == 2 && before.vertex_count() == 3 && before.edge_count() == 2);
  EXPECT(before.directed() && before.weighted() && dynamic.snapshot().graph().vertex_count() == 4);

  hunch::Stream paths(first, hunch::ShortestPaths{});
  paths.apply(batch);
  EXPECT(agree(paths.query().values, {0, 5, hunch::infinity, 4}) && paths.kernel().source == 0);
  hunch::Stream<hunch::PageRank> ranks(first, {}, hunch::KeepCompressed{.drift_limit = 9},
                                       hunch::MaxError{1e-6});
  ranks.query();
  ranks.apply(batch);
  EXPECT(ranks.drift() == 1);
  ranks.recluster();
  EXPECT(
      agree(ranks.query().values, hunch::run(ranks.snapshot().graph(), hunch::PageRank{}).values));
}

}  // namespace release
