// Removes sources, sinks, leaves and the links of chains, again and again, and records each with
// the edges that it had, so that its value can be recovered exactly.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/builder.hpp"
#include "hunch/graph/merge.hpp"
#include "hunch/reduce/parts/contraction.hpp"

namespace hunch::detail {

class Eliminator {
 public:
  HUNCH_LAZY Eliminator(const Graph& graph, const ReduceContext& context)
      : graph_(graph),
        needs_(context.needs),
        recovery_(needs_.traits.recovery),
        team_(context.threads),
        count_(graph.vertex_count()),
        out_(graph.out(), count_),
        in_(graph.in(context.threads), count_),
        loops_(count_),
        gains_(recovery_ == Recovery::linear ? count_ : 0) {
    record_.step_of.assign(count_, no_vertex);
    // Room costs nothing until it is touched, and growing would touch it twice.
    const std::size_t room = std::min<EdgeIndex>(graph.out().arc_count(), 4 * EdgeIndex{count_});
    for (Side* const side : {&out_, &in_}) reserve_large(side->added, room);
    for (auto* const recorded : {&record_.out, &record_.in}) reserve_large(recorded->links, room);
    team_.for_each(count_, [&](Vertex vertex) { prepare(vertex); }, 2048);
  }

  HUNCH_LAZY Reduction run() {
    for (Vertex first = 0; first < count_; ++first) {
      for (waiting_.push_back(first); !waiting_.empty();) {
        const Vertex vertex = waiting_.back();
        waiting_.pop_back();
        is_waiting_[vertex] = false;
        examine(vertex);
      }
    }
    if (record_.vertices.empty()) return on_same_vertices(graph_, visited_);
    Reduction reduction = remainder();
    recipe_of(reduction).sound = true;
    // The small graph's error grows on the way back, so the ranks are certified, and refined if
    // need be.
    recipe_of(reduction).two_phase = recovery_ == Recovery::linear;
    recipe_of(reduction).edges_visited = visited_ + graph_.out().arc_count();
    recipe_of(reduction).elimination = std::make_shared<const Elimination>(std::move(record_));
    return reduction;
  }

 private:
  /// A vertex with more arcs is taken to have too many neighbours.
  static constexpr EdgeIndex most_arcs = 10;

  static constexpr std::size_t none = SIZE_MAX;

  struct Added {
    Link link;
    std::size_t older;
  };

  /// One direction. A vertex's arcs are those of the graph, until it is `moved`, and those `added`.
  struct Side {
    Side(const Adjacency& given, Vertex count)
        : edges(given), live(count), moved(count), newest(count, none) {}

    void add(Vertex vertex, Link link) {
      added.push_back({link, newest[vertex]});
      newest[vertex] = added.size() - 1;
    }

    const Adjacency& edges;
    std::vector<EdgeIndex> live;
    std::vector<bool> moved;
    /// All the vertices' lists share one array, each linked from its newest arc back.
    std::vector<std::size_t> newest;
    std::vector<Added> added;
  };

  bool is_alive(Vertex vertex) const { return record_.step_of[vertex] == no_vertex; }
  double weight_of(Vertex source, double weight) const {
    return (needs_.weighted ? weight : 1) * (gains_.empty() ? 1 : gains_[source]);
  }

  HUNCH_LAZY void prepare(Vertex vertex) {
    double total = 0;
    double looping = 0;
    EdgeIndex loops = 0;
    out_.edges.for_each_edge(vertex, [&](Vertex target, double weight) {
      total += needs_.weighted ? weight : 1;
      if (target != vertex) return;
      looping += needs_.weighted ? weight : 1;
      ++loops;
    });
    out_.live[vertex] = out_.edges.degree(vertex) - loops;
    in_.live[vertex] = in_.edges.degree(vertex) - loops;
    if (gains_.empty()) return;
    gains_[vertex] = total > 0 ? needs_.gain / total : 0;
    loops_[vertex] = looping * gains_[vertex];
  }

  template <std::invocable<Link> Visit>
  EdgeIndex for_each_live(const Side& side, Vertex vertex, const Visit& visit) const {
    EdgeIndex stored = 0;
    if (!side.moved[vertex]) {
      stored = side.edges.degree(vertex);
      side.edges.for_each_edge(vertex, [&](Vertex other, double weight) {
        if (other != vertex && is_alive(other))
          visit({other, weight_of(&side == &out_ ? vertex : other, weight)});
      });
    }
    for (std::size_t at = side.newest[vertex]; at != none; at = side.added[at].older) {
      if (is_alive(side.added[at].link.vertex)) visit(side.added[at].link);
      ++stored;
    }
    return stored;
  }

  HUNCH_LAZY void collect(Side& side, Vertex vertex, std::vector<Link>& links) {
    links.clear();
    const EdgeIndex stored = for_each_live(side, vertex, [&](Link link) { links.push_back(link); });
    visited_ += stored;
    // A hub that has lost most of its arcs is not scanned whole again.
    if (stored <= 2 * most_arcs || links.size() > most_arcs) return;
    side.moved[vertex] = true;
    side.newest[vertex] = none;
    for (const Link link : links) side.add(vertex, link);
  }

  HUNCH_LAZY void merge_repeats(std::vector<Link>& links) const {
    std::ranges::sort(links, {}, &Link::vertex);
    std::size_t size = 0;
    for (const Link link : links) {
      if (size == 0 || links[size - 1].vertex != link.vertex) {
        links[size++] = link;
      } else {
        double& weight = links[size - 1].weight;
        weight =
            recovery_ == Recovery::linear ? weight + link.weight : std::min(weight, link.weight);
      }
    }
    links.resize(size);
  }

  HUNCH_LAZY bool has_few_neighbors() {
    neighbors_.clear();
    for (const auto* links : {&from_, &to_}) {
      for (const Link link : *links) {
        if (std::ranges::count(neighbors_, link.vertex) == 0) neighbors_.push_back(link.vertex);
      }
    }
    // Betweenness counts hops and parallel edges, so only a simple leaf can go.
    if (recovery_ == Recovery::trees)
      return neighbors_.size() == 1 && from_.size() <= 1 && to_.size() <= 1;
    // Three neighbours need at most as many edges between them as they had to the vertex.
    return neighbors_.size() <= (recovery_ == Recovery::paths ? 3U : 2U);
  }

  HUNCH_LAZY void examine(Vertex vertex) {
    if (!is_alive(vertex)) return;
    const bool is_end =
        recovery_ != Recovery::trees && (in_.live[vertex] == 0 || out_.live[vertex] == 0);
    if (!is_end && in_.live[vertex] + out_.live[vertex] > most_arcs) return;
    collect(in_, vertex, from_);
    collect(out_, vertex, to_);
    if (is_end || has_few_neighbors()) remove(vertex);
  }

  HUNCH_LAZY void remove(Vertex vertex) {
    for (const Link link : from_) --out_.live[link.vertex];
    for (const Link link : to_) --in_.live[link.vertex];
    record_.step_of[vertex] = static_cast<Vertex>(record_.vertices.size());
    record_.vertices.push_back(vertex);
    if (recovery_ == Recovery::linear) record_.loops.push_back(loops_[vertex]);
    for (const auto& [links, recorded] :
         {std::pair(&from_, &record_.in), std::pair(&to_, &record_.out)}) {
      merge_repeats(*links);
      recorded->links.insert(recorded->links.end(), links->begin(), links->end());
      recorded->offsets.push_back(recorded->links.size());
      for (const Link link : *links) {
        if (!is_waiting_[link.vertex]) waiting_.push_back(link.vertex);
        is_waiting_[link.vertex] = true;
      }
    }
    if (recovery_ == Recovery::paths) record_.in_targets.resize(record_.in.links.size(), vertex);
    for (const Link from : from_) {
      for (const Link to : to_) bridge(from, to, loops_[vertex]);
    }
  }

  HUNCH_LAZY void bridge(Link from, Link to, double loop) {
    double weight = recovery_ == Recovery::linear ? from.weight * to.weight / (1 - loop)
                                                  : from.weight + to.weight;
    if (recovery_ == Recovery::linear && weight < 1e-100) weight = 0;
    if (from.vertex == to.vertex) {
      loops_[from.vertex] += recovery_ == Recovery::linear ? weight : 0;
      return;
    }
    out_.add(from.vertex, {to.vertex, weight});
    in_.add(to.vertex, {from.vertex, weight});
    ++out_.live[from.vertex];
    ++in_.live[to.vertex];
  }

  HUNCH_LAZY Reduction remainder() const {
    std::vector<Vertex> leader = each_alone(count_);
    for (const Vertex vertex : record_.vertices) leader[vertex] = no_vertex;
    Grouping groups(std::move(leader), team_);
    const bool linear = recovery_ == Recovery::linear;
    const bool directed = linear || graph_.directed();
    const Vertex kept = groups.count();
    constexpr std::size_t grain = 4096;
    std::vector<EdgeBlock> blocks(Team::range_count(kept, grain));
    team_.for_ranges(kept, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      std::vector<Edge> edges;
      for (Vertex small = first; small < last; ++small) {
        const Vertex vertex = groups.origin[small];
        double passed = loops_[vertex];
        for_each_live(out_, vertex, [&](Link link) {
          passed += link.weight;
          if (directed || link.vertex > vertex)
            edges.push_back({small, groups.home[link.vertex], link.weight});
        });
        if (loops_[vertex] > 0) edges.push_back({small, small, loops_[vertex]});
        if (linear && needs_.gain - passed > 1e-14)
          edges.push_back({small, kept, needs_.gain - passed});
      }
      EdgeBlock& block =
          blocks[first / grain] = {Buffer<Arc>(edges.size()), Buffer<double>(edges.size())};
      for (std::size_t at = 0; at < edges.size(); ++at) {
        block.arcs[at] = {edges[at].source, edges[at].target};
        block.weights[at] = edges[at].weight;
      }
    });
    Graph small =
        build_from_blocks(std::move(blocks), kept + (linear ? 1 : 0),
                          recovery_ != Recovery::trees || (needs_.weighted && graph_.weighted()),
                          {.directed = directed}, team_);
    if (linear) groups.origin.push_back(record_.vertices.front());
    return {.graph = linear ? merged_by(small, Merge::sum, team_) : small,
            .image = std::move(groups.home),
            .origin = std::move(groups.origin)};
  }

  const Graph& graph_;
  const Needs& needs_;
  Recovery recovery_;
  Team team_;
  Vertex count_;
  Side out_;
  Side in_;
  std::vector<double> loops_;
  /// For Recovery::linear: what one unit of an out-edge's weight passes on.
  std::vector<double> gains_;
  Elimination record_;
  std::vector<Vertex> waiting_;
  /// All are at first, as the scan has yet to come to them.
  std::vector<bool> is_waiting_ = std::vector<bool>(count_, true);
  std::vector<Link> from_;
  std::vector<Link> to_;
  std::vector<Vertex> neighbors_;
  EdgeIndex visited_ = 0;
};

HUNCH_LAZY HUNCH_COLD Reduction eliminate(const Graph& graph, const ReduceContext& context) {
  const Recovery recovery = context.needs.traits.recovery;
  if (recovery == Recovery::none)
    throw UsageError("a lossless reduction applies to pagerank, sssp and betweenness");
  // Building the small graph would merge a view's parallel edges, which betweenness counts.
  if (recovery == Recovery::trees && !survey_of(graph).sorted) return on_same_vertices(graph);
  return Eliminator(graph, context).run();
}

}  // namespace hunch::detail
