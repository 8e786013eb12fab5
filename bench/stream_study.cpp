// What a batch costs a stream, against a fresh run. Each line of output is JSON.
//     stream_study KERNEL GRAPH.hunch mixed|weights SIZE:BATCHES...
#include <algorithm>
#include <cstdio>
#include <exception>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "hunch/kernels/bfs.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"
#include "hunch/kernels/wcc.hpp"
#include "hunch/stream.hpp"
#include "method_study/inputs.hpp"
#include "open_graph.hpp"

namespace {

using hunch::Graph;
using hunch::Update;
using hunch::Vertex;
using hunch::detail::Stopwatch;

/// Removes edges that exist, and inserts as many between vertices that are drawn by their degrees.
/// Or it gives edges from half to twice their first weight.
class Updates {
 public:
  Updates(const Graph& graph, bool reweighs) : graph_(graph), reweighs_(reweighs) {
    for (Vertex source = 0; source < graph.vertex_count(); ++source) {
      for (const Vertex target : graph.out().neighbors(source)) {
        if (graph.directed() || source <= target) edges_.emplace_back(source, target);
      }
    }
  }

  hunch::Batch next(std::size_t size) {
    hunch::Batch batch;
    while (batch.updates.size() < size) {
      const auto [source, target, weight] = any_arc();
      if (reweighs_) {
        const auto percent = static_cast<double>(50 + random_.below(151));
        batch.updates.push_back(
            {Update::Kind::reweigh, source, target, std::ceil(weight * percent / 100)});
        continue;
      }
      auto& edge = edges_[random_.below(edges_.size())];
      batch.updates.push_back({Update::Kind::remove, edge.first, edge.second});
      edge = {source, any_arc().target};
      batch.updates.push_back({Update::Kind::insert, edge.first, edge.second, weight});
    }
    return batch;
  }

 private:
  hunch::Edge any_arc() {
    const hunch::Adjacency& out = graph_.out();
    const hunch::EdgeIndex arc = random_.below(out.arc_count());
    return {hunch::detail::source_of(out, arc), out.targets()[arc], out.weight(arc)};
  }

  Graph graph_;
  bool reweighs_;
  std::vector<std::pair<Vertex, Vertex>> edges_;
  hunch::detail::Random random_{1};
};

double resident_megabytes() {
  constexpr double page_bytes = 4096;
  double all = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> all >> resident;
  return resident * page_bytes / 1e6;
}

template <std::invocable Work>
double median_seconds(const Work& work) {
  std::vector<double> times;
  for (const Stopwatch all; times.size() < 3 || (times.size() < 15 && all.seconds() < 0.5);) {
    const Stopwatch clock;
    work();
    times.push_back(clock.seconds());
  }
  return method_study::median(times);
}

/// The cheapest rebuilding that the library has: the batch is merged into a copy of the lists.
template <hunch::Kernel K>
double rebuild_and_solve(const Graph& graph, const K& kernel, const hunch::Batch& batch) {
  return median_seconds([&] {
    hunch::DynamicGraph changing(graph, {.merge = K::traits.merge});
    changing.apply(batch);
    hunch::run(changing.snapshot().graph(), kernel);
  });
}

template <hunch::Kernel K>
void study(const Graph& given, bool reweighs, const std::vector<std::string>& cases) {
  const K kernel = method_study::kernel_for<K>(given);
  const Graph graph = method_study::graph_for(kernel, given);
  const double fresh = median_seconds([&] { hunch::run(graph, kernel); });
  for (const std::string& text : cases) {
    const std::size_t size = std::stoul(text);
    const std::size_t batches = std::stoul(text.substr(text.find(':') + 1));
    Updates updates(graph, reweighs);
    const double rebuilt = rebuild_and_solve(graph, kernel, updates.next(size));
    updates = {graph, reweighs};
    const Stopwatch start;
    hunch::Stream stream(graph, kernel);
    auto values = stream.query().values;
    const double first = start.seconds();
    std::vector<double> times;
    std::vector<double> most_memory(2);
    double applying = 0;
    double total = 0;
    std::size_t afresh = 0;
    while (times.size() < batches) {
      const hunch::Batch batch = updates.next(size);
      const Stopwatch clock;
      stream.apply(batch);
      applying += clock.seconds();
      const auto changes = stream.changes();
      total += times.emplace_back(clock.seconds());
      afresh += changes.stats.method == "incremental" ? 0 : 1;
      for (std::size_t at = 0; at < changes.vertices.size(); ++at)
        values[changes.vertices[at]] = changes.values[at];
      if (times.size() % (1 + (batches / 200)) != 0) continue;
      double& most = most_memory[2 * (times.size() - 1) / batches];
      most = std::max(most, resident_megabytes());
    }
    if (values != hunch::run(stream.snapshot().graph(), kernel).values)
      throw std::logic_error("the stream's values are not a fresh run's");
    std::ranges::sort(times);
    const auto count = static_cast<double>(batches);
    std::printf(R"({"size": %zu, "fresh_ms": %.4g, "rebuilt_ms": %.4g, "first_ms": %.4g, )"
                R"("median_ms": %.4g, "mean_ms": %.4g, "p99_ms": %.4g, "apply_ms": %.4g, )"
                R"("afresh": %zu, "early_mb": %.0f, "late_mb": %.0f})"
                "\n",
                size, 1e3 * fresh, 1e3 * rebuilt, 1e3 * first, 1e3 * times[batches / 2],
                1e3 * total / count, 1e3 * times[batches * 99 / 100], 1e3 * applying / count,
                afresh, most_memory[0], most_memory[1]);
    std::fflush(stdout);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const Graph graph = open_graph(words.at(1));
  const bool reweighs = words.at(2) == "weights";
  const std::vector<std::string> cases(words.begin() + 3, words.end());
  if (words[0] == "bfs") study<hunch::BreadthFirst>(graph, reweighs, cases);
  if (words[0] == "sssp") study<hunch::ShortestPaths>(graph, reweighs, cases);
  if (words[0] == "sswp") study<hunch::WidestPaths>(graph, reweighs, cases);
  if (words[0] == "wcc") study<hunch::Components>(graph, reweighs, cases);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
