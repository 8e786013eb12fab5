// A user's kernels and policies, through the narrow headers.
#include <hunch/filter/graphguess.hpp>
#include <hunch/filter/partial.hpp>
#include <hunch/graph/builder.hpp>
#include <hunch/kernels/pagerank.hpp>
#include <hunch/kernels/sssp.hpp>
#include <hunch/reduce/input_reduction.hpp>
#include <hunch/reduce/lossless.hpp>
#include <hunch/schedule/buckets.hpp>
#include <hunch/schedule/for_each_task.hpp>
#include <hunch/schedule/snug.hpp>
#include <hunch/tune/compare.hpp>
#include <memory>
#include <mutex>
#include <string_view>

#include "expect.hpp"
#include "own_kernels.hpp"

namespace release {
namespace {

using Promise = hunch::Guarantee::Kind;

Graph diamond() {
  return hunch::build_graph({{0, 1, 1}, {0, 2, 5}, {1, 2, 2}, {1, 3, 7}, {2, 3, 1}, {0, 1, 9}});
}
const std::vector<double> diamond_costs{0, 1, 3, 4};
// With s = h3 / 8: h0 = 1/2 + s, h1 = h0/4 + s, h2 = (h0 + h1)/4 + s, h3 = h1/4 + h2/2 + s.
const std::vector<double> diamond_heat{14.0 / 27, 4.0 / 27, 5.0 / 27, 4.0 / 27};

/// Gives the last vertex the place of the one before it.
struct Folding {
  hunch::ReduceContext* seen = nullptr;

  static constexpr std::string_view name = "folding";
  static constexpr bool suits(hunch::Traits traits) { return traits.has_program; }

  hunch::Reduction reduce(const Graph& graph, const hunch::ReduceContext& context) const {
    if (seen != nullptr) *seen = context;
    return {
        .graph = hunch::build_graph({{0, 1, 1}, {1, 2, 2}}, {.vertices = graph.vertex_count() - 1}),
        .image = {0, 1, 2, 2},
        .origin = {0, 1, 2},
        .recovered = {3},
        .recovery_rounds = 2};
  }
};

/// No edge in the first round, and all of them from then on.
struct LateStart {
  struct State : hunch::EdgeFilter {
    hunch::FilterContext context;
    int round = 0;

    hunch::RoundEdges next(hunch::EdgeIndex& visited) override {
      visited += 1;
      const Graph& graph = context.graph;
      if (round++ > 0)
        return {.in = graph.in(context.threads),
                .out = context.needs_out ? graph.out() : hunch::Adjacency()};
      const Graph bare =
          hunch::build_graph(std::vector<Edge>{}, {.vertices = graph.vertex_count()});
      return {.in = bare.in(), .out = bare.out(), .complete = false, .scale = 1, .in_places = {}};
    }
    bool settled(double change, double tolerance) override {
      return round > 1 && change <= tolerance;
    }
  };
  hunch::FilterContext* seen = nullptr;

  static constexpr std::string_view name = "late";
  static constexpr bool suits(hunch::Traits /*traits*/) { return true; }

  std::unique_ptr<hunch::EdgeFilter> start(const hunch::FilterContext& context) const {
    if (seen != nullptr) *seen = context;
    auto state = std::make_unique<State>();
    state->context = context;
    return state;
  }
};

/// The newest task first.
struct Pile {
  struct State : hunch::TaskQueue {
    std::mutex mutex;
    std::vector<hunch::Task> held;

    void push(std::size_t /*worker*/, std::span<const hunch::Task> tasks) override {
      const std::scoped_lock lock(mutex);
      held.insert(held.end(), tasks.begin(), tasks.end());
    }
    void pop(std::size_t /*worker*/, std::vector<hunch::Task>& tasks) override {
      const std::scoped_lock lock(mutex);
      if (held.empty()) return;
      tasks.push_back(held.back());
      held.pop_back();
    }
  };

  static constexpr std::string_view name = "pile";
  static constexpr bool suits(hunch::Traits traits) { return traits.has_priority; }

  static std::unique_ptr<hunch::TaskQueue> start(const hunch::QueueContext& context) {
    EXPECT(context.workers >= 1 && context.seed == 1 && context.step > 0);
    return std::make_unique<State>();
  }
};

static_assert(hunch::Reducer<Folding> && hunch::Filter<LateStart> && hunch::Scheduler<Pile>);
static_assert(hunch::Policy<Pile> && hunch::VertexProgram<Cheapest> && hunch::Kernel<Depth> &&
              hunch::Answer<Depth::Answer>);
static_assert(hunch::Traits{}.join == hunch::Join::infinite &&
              hunch::Join::min != hunch::Join::max);
static_assert(hunch::Traits{}.recovery == hunch::Recovery::none &&
              hunch::Merge::widest != hunch::Merge::sum);
static_assert(hunch::LosslessReduction::suits(Depth::traits) &&
              !hunch::LosslessReduction::suits({}));

}  // namespace

void own_programs() {
  const Graph graph = diamond();
  const auto is_cheapest = [&](const auto&... options) {
    const auto found = hunch::run(graph, Cheapest{}, options...);
    return found.values == diamond_costs && found.guarantee.kind == Promise::exact &&
           found.converged;
  };
  EXPECT(is_cheapest());
  EXPECT(is_cheapest(hunch::Synchronous{}));
  EXPECT(is_cheapest(hunch::InPlace{}));
  EXPECT(is_cheapest(hunch::Frontier{}));
  EXPECT(is_cheapest(hunch::Snug{}));
  EXPECT(is_cheapest(hunch::Buckets{}));
  EXPECT(is_cheapest(hunch::InputReduction{}, hunch::MaxError{0}));
  EXPECT(is_cheapest(hunch::LosslessReduction{}, hunch::MaxError{0}));
  EXPECT(hunch::run(graph, Cheapest{.hops = true}).values == std::vector<double>{0, 1, 1, 2});
  EXPECT(throws<hunch::InputError>([&] { hunch::run(graph, Cheapest{.source = 4}); }));

  const auto heaviest = hunch::run(graph, Heaviest{}, hunch::TopK{2});
  EXPECT(heaviest.values[3].from == 1 && heaviest.top.vertices == std::vector<Vertex>{3, 2});
  EXPECT(heaviest.guarantee.kind == Promise::residual && heaviest.guarantee.metric == "change");
  EXPECT(hunch::run(graph, Elder{}).values == std::vector<Vertex>(4, 3));

  const auto is_heat = [&](const auto&... options) {
    const auto found = hunch::run(graph, Heat{}, hunch::MaxError{1e-7}, options...);
    return agree(found.values, diamond_heat, 1e-7) && found.guarantee.kind == Promise::certified &&
           found.guarantee.bound <= 1e-7;
  };
  EXPECT(is_heat());
  EXPECT(is_heat(hunch::InPlace{}));
  EXPECT(is_heat(hunch::GraphGuess{}));
  EXPECT(is_heat(hunch::PartialProcessing{}));
  EXPECT(is_heat(hunch::LosslessReduction{}));
  const auto rough = hunch::run(graph, Heat{}, hunch::MaxRounds{2});
  EXPECT(!rough.converged && is_heat(hunch::StartFrom{rough}));
  const std::vector<hunch::Comparison> rows = hunch::compare(graph, Heat{});
  const hunch::Comparison& first = rows.at(0);
  EXPECT(rows.size() > 2 && first.accuracy.measures.at(0).name == "first" &&
         first.accuracy.error < 1e-5);
  EXPECT(first.speedup == 1 && first.converged && first.stats.method == "exact" &&
         first.guarantee.bound < 1);
  EXPECT(std::ranges::any_of(rows, [](const auto& row) { return row.pareto; }) &&
         !rows.back().flags.empty());
}

void own_rounds() {
  const Graph graph = diamond();
  const hunch::Result<Depth::Answer> depth =
      hunch::run(graph, Depth{}, hunch::Deterministic{}, hunch::Seed{7});
  EXPECT(depth.values == std::vector<int>{0, 1, 2, 3} && depth.deepest == 3 && depth.seed == 7);
  EXPECT(depth.guarantee.kind == Promise::exact && depth.guarantee.metric == "depth");
  EXPECT(depth.stats.rounds == 4 && depth.stats.edges_visited == 20);
  EXPECT(std::ranges::count(depth.stats.notes, "from the top") == 1);
  const auto cut = hunch::run(graph, Depth{}, hunch::MaxRounds{2});
  EXPECT(cut.deepest == 2 && !cut.converged && cut.guarantee.kind == Promise::none);
  const auto late = hunch::run(graph, Depth{}, LateStart{});
  EXPECT(late.values == depth.values && late.stats.rounds == 5);
  EXPECT(hunch::run(graph, TwoForms{}).values[0] == 2);
  EXPECT(hunch::run(graph, TwoForms{}, hunch::Synchronous{}).values[0] == 1);
}

void own_policies() {
  const Graph graph = diamond();
  hunch::ReduceContext reducing;
  const auto folded =
      hunch::run(graph, Cheapest{}, Folding{&reducing}, hunch::Seed{5}, hunch::Threads{1});
  EXPECT(folded.values == std::vector<double>{0, 1, 3, 3} &&
         folded.guarantee.kind == Promise::none);
  EXPECT(folded.stats.method == "folding" && folded.stats.reduced->vertices == 3 &&
         folded.stats.reduced->edges == 2);
  const hunch::Traits& traits = reducing.needs.traits;
  EXPECT(reducing.seed == 5 && reducing.threads == 1 && reducing.needs.weighted);
  EXPECT(reducing.needs.pinned == std::vector<Vertex>{0} &&
         traits.recovery == hunch::Recovery::paths);
  EXPECT(traits.has_program && traits.has_priority && traits.has_score && !traits.has_influence);
  EXPECT(hunch::run(graph, Cheapest{}, Folding{}, hunch::MaxError{0}).values == diamond_costs);
  EXPECT(hunch::run(graph, hunch::ShortestPaths{}, Folding{}, hunch::MaxError{0}).values ==
         diamond_costs);
  const hunch::Reduction reduction = hunch::reduce(graph, Heat{}, Folding{&reducing});
  EXPECT(reducing.needs.gain == 0.5 && traits.has_influence && reduction.graph.vertex_count() == 3);
  EXPECT(agree(hunch::run(graph, Heat{}, reduction, hunch::MaxError{1e-6}).values, diamond_heat));
  const auto ranks =
      hunch::run(graph, hunch::PageRank{}, Folding{&reducing}, LateStart{}, hunch::MaxError{1e-6});
  EXPECT(agree(ranks.values, hunch::run(graph, hunch::PageRank{}).values));
  EXPECT(traits.recovery == hunch::Recovery::linear && traits.defers &&
         reducing.needs.gain == 0.85);

  hunch::FilterContext filtering;
  EXPECT(hunch::run(graph, Elder{}, LateStart{&filtering}).values == std::vector<Vertex>(4, 3));
  EXPECT(filtering.needs_out && filtering.monotone && !filtering.needs_places &&
         !filtering.weighted);
  EXPECT(agree(hunch::run(graph, Heat{}, LateStart{&filtering}).values, diamond_heat));
  EXPECT(filtering.influence && !filtering.monotone && filtering.seed == 1);

  const auto piled = hunch::run(graph, Cheapest{}, Pile{});
  EXPECT(piled.values == diamond_costs && piled.stats.tasks->total >= 4 &&
         piled.stats.tasks->wasted < piled.stats.tasks->total);
  EXPECT(hunch::run(graph, hunch::ShortestPaths{}, Pile{}).values == diamond_costs);
  const std::vector<hunch::Task> first{{.priority = 0, .item = 9}};
  const auto count_down = [](const hunch::Task& task, hunch::TaskPusher& later) {
    if (task.item > 0) later.push({task.priority + 1, task.item - 1});
  };
  EXPECT(hunch::for_each_task(first, Pile{}, count_down,
                              hunch::ForEachOptions{.threads = 2, .seed = 1}) == 10);
}

}  // namespace release
