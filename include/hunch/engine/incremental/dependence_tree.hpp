// Keeps a selective program's values exact under updates, as KickStarter does (Vora, Gupta and Xu,
// 2017). Each vertex has a parent: the neighbour that its value came from. An insertion relaxes
// from its ends. A deletion matters only on the edge from a parent, and resets what hangs below it.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/incremental/repair.hpp"
#include "hunch/engine/run/solve.hpp"

namespace hunch::detail {

template <Pushes P, Answer A>
class DependenceTree final : public Repair<A> {
 public:
  DependenceTree(P program, LiveGraph edges, A answer, Guarantee guarantee)
      : Repair<A>(std::move(edges), std::move(answer)),
        program_(std::move(program)),
        guarantee_(std::move(guarantee)) {}

 private:
  using Value = typename P::Value;
  using Repair<A>::answer_;
  using Repair<A>::edges_;
  using Repair<A>::touched;

  struct Entry {
    double priority;
    Vertex vertex;
    Value value;

    bool operator<(const Entry& other) const { return priority > other.priority; }
  };

  std::optional<Guarantee> mend(std::span<const EdgeChange> changes, Rounds& rounds) override {
    // It takes a pass over the edges, which a stream of large batches never needs.
    if (parents_.empty() && !find_parents(rounds)) return std::nullopt;
    for (auto vertex = static_cast<Vertex>(parents_.size()); vertex < edges_.vertex_count();
         ++vertex) {
      values().push_back(start(vertex));
      parents_.push_back(vertex);
      if (auto* const shown = predecessors()) shown->push_back(no_vertex);
    }
    const auto for_each_arc = [&](const auto& visit) {
      for (const EdgeChange& change : changes) {
        visit(change.source, change.target, change.after);
        if (edges_.is_two_way()) visit(change.target, change.source, change.after);
      }
    };
    for_each_arc([&](Vertex sender, Vertex vertex, const std::optional<double>& weight) {
      prefetch(&values()[vertex]);
      if (parents_[vertex] != sender || sender == vertex) return;
      if (!weight || !sustains(sender, vertex, *weight)) orphan(vertex);
    });
    if (!reset_orphans()) return std::nullopt;
    for_each_arc([&](Vertex sender, Vertex vertex, const std::optional<double>& weight) {
      if (weight && relax(sender, vertex, *weight)) enqueue(vertex);
    });
    if (!send_on()) return std::nullopt;
    return guarantee_;
  }

  std::vector<Value>& values() { return answer_.values; }
  Calls<P> calls() const { return {&program_, nullptr}; }
  Value start(Vertex vertex) const {
    return program_.apply(vertex, program_.initial(vertex), program_.identity());
  }
  MessageOf<P> offer(Vertex sender, Vertex vertex, double weight) const {
    return program_.gather(answer_.values[sender], Edge{sender, vertex, weight});
  }
  /// An offer that is better than its sender's value could close a cycle of parents, which would
  /// then outlive its source.
  bool gains(Vertex sender, const MessageOf<P>& message) const {
    return calls().improves(sender, answer_.values[sender], message) != 0;
  }
  /// Whether the edge alone gives the vertex its value, or a better one.
  bool sustains(Vertex sender, Vertex vertex, double weight) const {
    const Value& value = answer_.values[vertex];
    const auto message = offer(sender, vertex, weight);
    return (!calls().differ(program_.apply(vertex, start(vertex), message), value) ||
            calls().improves(vertex, value, message) != 0) &&
           !gains(sender, message);
  }

  /// Whether `sender` can be a parent with no look at its ancestors: no offer is better than its
  /// sender's value, so one with another value is no descendant.
  bool is_clear_parent(Vertex sender, Vertex vertex, double weight) const {
    return calls().differ(answer_.values[sender], answer_.values[vertex]) &&
           sustains(sender, vertex, weight);
  }

  /// False if some value has no single source, so that the program is not selective after all.
  HUNCH_APART bool find_parents(Rounds& rounds) {
    parents_ = large_vector<Vertex>(values().size());
    if (!pick_clear_parents(rounds)) search_for_parents(rounds);
    for (Vertex vertex = 0; vertex < parents_.size() && predecessors() != nullptr; ++vertex)
      set_parent(vertex, parents_[vertex]);
    return std::ranges::find(parents_, no_vertex) == parents_.end();
  }

  /// It ends at the first vertex that has none, as on a path of zero weights.
  HUNCH_APART bool pick_clear_parents(Rounds& rounds) {
    const Adjacency& in = in_edges(rounds, edges_.base());
    bool failed = false;
    const auto pick = [&](Vertex vertex) -> EdgeIndex {
      parents_[vertex] = vertex;
      if (load(failed) || !calls().differ(values()[vertex], start(vertex))) return 0;
      for (EdgeIndex arc = in.offset(vertex); arc < in.offset(vertex + 1); ++arc) {
        parents_[vertex] = in.targets()[arc];
        if (is_clear_parent(in.targets()[arc], vertex, edges_.weighted() ? in.weight(arc) : 1))
          return arc + 1 - in.offset(vertex);
      }
      store(failed, true);
      return in.degree(vertex);
    };
    rounds.count(team_of(rounds).sum(in.vertex_count(), pick, sweep_grain(in)));
    return !failed;
  }

  HUNCH_APART void search_for_parents(Rounds& rounds) {
    const Team& team = team_of(rounds);
    const auto count = static_cast<Vertex>(values().size());
    team.for_each(count, [&](Vertex vertex) {
      parents_[vertex] = calls().differ(values()[vertex], start(vertex)) ? no_vertex : vertex;
    });
    const Buffer<Vertex> roots = team.select(count, [&](Vertex vertex) {
      if constexpr (HasActive<P>) {
        if (!program_.active(vertex, values()[vertex])) return false;
      }
      return parents_[vertex] == vertex;
    });
    grow_trees(edges_, {roots.begin(), roots.end()}, parents_, rounds,
               [&](Vertex sender, Vertex vertex, double weight) {
                 return sustains(sender, vertex, weight);
               });
  }

  /// Of an answer that has them.
  std::vector<Vertex>* predecessors() {
    if constexpr (requires { answer_.predecessors = parents_; })
      return answer_.predecessors.empty() ? nullptr : &answer_.predecessors;
    return nullptr;
  }
  void set_parent(Vertex vertex, Vertex parent) {
    parents_[vertex] = parent;
    if (auto* const shown = predecessors())
      (*shown)[vertex] = parent == vertex ? no_vertex : parent;
  }

  void orphan(Vertex vertex) {
    set_parent(vertex, vertex);
    orphans_.push_back(vertex);
    edges_.expect(vertex, true);
  }

  // Should the sender that adopts an orphan be reset later, so is the orphan.
  HUNCH_APART bool reset_orphans() {
    std::size_t lost = 0;
    for (std::size_t at = 0; at < orphans_.size(); ++at) {
      if (edges_.is_exhausted()) return false;
      const Vertex vertex = orphans_[at];
      const auto adopts = [&](Vertex sender, double weight) {
        if (!is_clear_parent(sender, vertex, weight)) return false;
        set_parent(vertex, sender);
        return true;
      };
      if (edges_.any_edge(vertex, true, adopts)) continue;
      values()[vertex] = start(vertex);
      touched.insert(vertex);
      orphans_[lost++] = vertex;
      edges_.for_each_edge(vertex, false, [&](Vertex child, double /*weight*/) {
        if (parents_[child] == vertex && child != vertex) orphan(child);
      });
    }
    orphans_.resize(lost);
    for (const Vertex vertex : orphans_) {
      if (edges_.is_exhausted()) return false;
      bool improved = false;
      edges_.for_each_edge(vertex, true, [&](Vertex sender, double weight) {
        improved = relax(sender, vertex, weight) || improved;
      });
      if (improved) enqueue(vertex);
    }
    orphans_.clear();
    return true;
  }

  bool relax(Vertex sender, Vertex vertex, double weight) {
    const auto message = offer(sender, vertex, weight);
    const Value better = program_.apply(vertex, values()[vertex], message);
    if (!calls().differ(values()[vertex], better)) return false;
    is_selective_ = is_selective_ && !gains(sender, message);
    values()[vertex] = better;
    set_parent(vertex, sender);
    touched.insert(vertex);
    return true;
  }

  HUNCH_APART void enqueue(Vertex vertex) {
    auto priority = static_cast<double>(++turns_);
    if constexpr (HasPriority<P>) priority = calls().priority(vertex, values()[vertex]);
    queue_.push_back({priority, vertex, values()[vertex]});
    std::push_heap(queue_.begin(), queue_.end());
    edges_.expect(vertex, false);
  }

  HUNCH_APART bool send_on() {
    while (!queue_.empty() && is_selective_ && !edges_.is_exhausted()) {
      std::pop_heap(queue_.begin(), queue_.end());
      const Entry entry = queue_.back();
      queue_.pop_back();
      if (calls().differ(entry.value, values()[entry.vertex])) continue;
      edges_.for_each_edge(entry.vertex, false, [&](Vertex vertex, double weight) {
        if (relax(entry.vertex, vertex, weight)) enqueue(vertex);
      });
    }
    return queue_.empty() && is_selective_;
  }

  P program_;
  Guarantee guarantee_;
  /// A vertex that holds its initial value is its own parent.
  std::vector<Vertex> parents_;
  std::vector<Vertex> orphans_;
  std::vector<Entry> queue_;
  std::size_t turns_ = 0;
  bool is_selective_ = true;
};

/// `answer` must be exact, and `rounds` ask for no error.
template <HasProgram K>
HUNCH_COLD std::unique_ptr<Repair<AnswerOf<K>>> track_dependence(const K& kernel,
                                                                 const Graph& graph,
                                                                 const AnswerOf<K>& answer,
                                                                 WeightRange weights,
                                                                 Rounds& rounds) {
  static_assert(Pushes<ProgramOf<K>> && traits_of<K>().family == Family::monotone,
                "hunch: a selective kernel is of Family::monotone, has identity() and combine(), "
                "and has neither send() nor before_round()");
  return std::make_unique<DependenceTree<ProgramOf<K>, AnswerOf<K>>>(
      detail::bind(kernel, graph, rounds), live_graph_for(kernel, graph, weights, rounds), answer,
      Guarantee::exact(metric_of<K>()));
}

}  // namespace hunch::detail
