// One vertex's step of a vertex program: gather, combine, apply.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <optional>
#include <span>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/finite.hpp"
#include "hunch/engine/kernel.hpp"

namespace hunch::detail {

/// How many arcs ahead a loop asks for the data that they point to.
inline constexpr EdgeIndex prefetch_distance = 48;

template <Plain T>
[[gnu::always_inline]] inline bool same_bits(const T& left, const T& right) {
  if constexpr (std::integral<T>) return left == right;
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the bits are what is meant
  return std::memcmp(&left, &right, sizeof(T)) == 0;
}

/// The source of an arc, by bisection.
inline Vertex source_of(const Adjacency& edges, EdgeIndex arc) {
  Vertex low = 0;
  for (Vertex high = edges.vertex_count(); high - low > 1;) {
    const Vertex middle = low + ((high - low) / 2);
    (edges.offset(middle) <= arc ? low : high) = middle;
  }
  return low;
}

/// The calls that a hot loop makes to a monotone program. It is copied, as an atomic access makes
/// compilers reload whatever lies behind a reference.
template <VertexProgram P>
struct Calls {
  using Value = typename P::Value;
  using Message = MessageOf<P>;

  const P* program;
  /// The vertices that the program knows those of the graph by, or null.
  const Vertex* origin;

  [[gnu::always_inline]] Vertex named(Vertex vertex) const {
    return origin == nullptr ? vertex : origin[vertex];
  }
  [[gnu::always_inline]] Edge edge(Vertex source, Vertex target, double weight) const {
    return {named(source), named(target), weight};
  }
  [[gnu::always_inline]] Value apply(Vertex vertex, Value value, Message message) const {
    return program->apply(named(vertex), value, message);
  }
  [[gnu::always_inline]] double priority(Vertex vertex, Value value) const {
    return static_cast<double>(program->priority(named(vertex), value));
  }
  [[gnu::always_inline]] Message hedged(Value value, const Edge& edge) const {
    if constexpr (HasHedgedOffer<P>) {
      return program->hedged_offer(value, edge);
    } else {
      return program->gather(value, edge);
    }
  }
  [[gnu::always_inline]] bool differ(Value before, Value after) const {
    if constexpr (HasChange<P>) {
      return program->change(before, after) != 0;
    } else if constexpr (std::floating_point<Value>) {
      return std::islessgreater(before, after);
    } else {
      return !(before == after);
    }
  }
  /// 1 or 0.
  [[gnu::always_inline]] std::size_t improves(Vertex vertex, Value value, Message message) const {
    return static_cast<std::size_t>(differ(value, apply(vertex, value, message)));
  }
  /// Whether the value is what no offer at all would give.
  [[gnu::always_inline]] bool is_blank(Value value) const {
    if constexpr (std::convertible_to<Message, Value>)
      return same_bits<Value>(value, program->identity());
    return false;
  }
};

/// A vertex program at work on one graph. On a reduced graph, a program that was not restated for
/// it sees the vertices that the small ones stand for.
template <VertexProgram P>
class Gatherer {
 public:
  using Value = typename P::Value;
  using Sent = SentOf<P>;
  using Message = MessageOf<P>;

  Gatherer(P program, const Graph& graph, Traits traits, const Rounds& rounds)
      : program_(std::move(program)),
        graph_(graph),
        traits_(traits),
        origin_(state_of(rounds).origin),
        lists_(team_of(rounds)) {}

  P& program() { return program_; }
  const P& program() const { return program_; }
  const Graph& graph() const { return graph_; }
  const Traits& traits() const { return traits_; }
  bool both_ways() const { return traits_.flow == Flow::both && graph_.directed(); }
  Vertex named(Vertex vertex) const { return origin_.empty() ? vertex : origin_[vertex]; }

  Calls<P> calls() const { return {&program_, origin_.empty() ? nullptr : origin_.data()}; }

  /// The only vertices whose initial value is not identity(), if the program lists them.
  std::optional<std::span<const Vertex>> start_vertices() const {
    if constexpr (HasStartVertices<P>) {
      static_assert(std::is_lvalue_reference_v<decltype(program_.start_vertices())> ||
                        std::is_trivially_copyable_v<decltype(program_.start_vertices())>,
                    "hunch: start_vertices() must return a span or a reference, not a copy");
      if (origin_.empty() && graph_.vertex_count() > 0) return program_.start_vertices();
    }
    return std::nullopt;
  }

  /// Fills `values` with the initial ones, unless it holds a start. True if it did.
  bool initialise(std::vector<Value>& values, const Team& team) const {
    if (!values.empty()) return false;
    if constexpr (HasStartVertices<P>) {
      if (const auto starts = start_vertices()) {
        values = large_vector<Value>(graph_.vertex_count(), program_.identity());
        for (const Vertex vertex : *starts) values.at(vertex) = program_.initial(vertex);
        return true;
      }
    }
    values = large_vector<Value>(graph_.vertex_count());
    team.for_each(graph_.vertex_count(),
                  [&](Vertex vertex) { values[vertex] = program_.initial(named(vertex)); });
    return true;
  }

  RoundEdges all_edges(const Rounds& rounds) const {
    return {.in = in_edges(rounds, graph_), .out = both_ways() ? graph_.out() : Adjacency()};
  }

  Sent send(Vertex vertex, const Value& value) const {
    return sent(program_, named(vertex), value);
  }

  /// The program's own measure, else the difference of two numbers, else 0 or 1.
  double change(const Value& before, const Value& after) const {
    if constexpr (HasChange<P>) {
      return program_.change(before, after);
    } else if constexpr (std::floating_point<Value>) {
      if (before == after) return 0;
      const double difference = std::abs(after - before);
      return traits_.family == Family::monotone || is_nan(difference) ? 1 : difference;
    } else {
      static_assert(std::equality_comparable<Value>,
                    "a kernel's Value needs ==, or the kernel a change(before, after) member");
      return before == after ? 0 : 1;
    }
  }

  /// A vertex's part of the L1 distance between two vectors.
  double distance(const Value& left, const Value& right) const {
    if constexpr (Number<Value>)
      return std::abs(static_cast<double>(left) - static_cast<double>(right));
    return change(left, right);
  }

  /// The next value of `vertex`. With `Shared`, other threads may be writing to `shown`.
  template <bool Shared>
  [[gnu::always_inline]] Value next(const RoundEdges& edges, const Sent* shown, Vertex vertex,
                                    const Value& value, std::size_t worker) {
    if constexpr (Combines<P>) {
      Message total = combined<Shared>(edges, shown, vertex);
      if constexpr (HasRescale<P>) {
        if (edges.scale != 1) total = program_.rescale(total, edges.scale);
      }
      return program_.apply(named(vertex), value, total);
    } else {
      std::vector<Message>& list = lists_[worker];
      list.clear();
      const auto keep = [&list](const Message& message) { list.push_back(message); };
      for_each_message<Shared>(edges, shown, vertex, keep);
      return program_.apply(named(vertex), value, std::span(list));
    }
  }

  /// Each edge's influence, against the finished total.
  void influence(const RoundEdges& all, const Sent* shown, Vertex vertex, const Value& value,
                 bool out, std::span<float> result) const
    requires Combines<P> && HasInfluence<P>
  {
    const Message total = combined<false>(all, shown, vertex);
    float* place = result.data();
    (out ? all.out : all.in).for_each_edge(vertex, [&](Vertex from, double weight) {
      const Edge edge = calls().edge(from, vertex, traits_.weights ? weight : 1);
      *place++ =
          static_cast<float>(program_.influence(value, program_.gather(shown[from], edge), total));
    });
  }

  template <bool Shared>
  [[gnu::always_inline]] Message combined(const RoundEdges& edges, const Sent* shown,
                                          Vertex vertex) const {
    Message total = program_.identity();
    const auto add = [&](const Message& message) { total = program_.combine(total, message); };
    for_each_message<Shared>(edges, shown, vertex, add);
    return total;
  }

 private:
  template <bool Shared, std::invocable<const Message&> Take>
  [[gnu::always_inline]] void for_each_message(const RoundEdges& edges, const Sent* shown,
                                               Vertex vertex, const Take& take) const {
    walk<Shared>(edges.in, shown, vertex, take);
    if (both_ways()) walk<Shared>(edges.out, shown, vertex, take);
  }

  template <bool Shared, std::invocable<const Message&> Take>
  [[gnu::always_inline]] void walk(const Adjacency& edges, const Sent* shown, Vertex vertex,
                                   const Take& take) const {
    const Vertex* const ends = edges.targets().data();
    const EdgeIndex first = edges.offset(vertex);
    const EdgeIndex last = edges.offset(vertex + 1);
    const EdgeIndex ahead = last + prefetch_distance <= edges.arc_count() ? prefetch_distance : 0;
    const Vertex* const origin = origin_.empty() ? nullptr : origin_.data();
    const Vertex target = named(vertex);
    const bool weighted = traits_.weights && edges.weighted();
    for (EdgeIndex arc = first; arc < last; ++arc) {
      prefetch(shown + ends[arc + ahead]);
      const Vertex from = ends[arc];
      const Edge edge{origin == nullptr ? from : origin[from], target,
                      weighted ? edges.weight(arc) : 1};
      if constexpr (Shared) {
        take(program_.gather(load(shown[from]), edge));
      } else {
        take(program_.gather(shown[from], edge));
      }
    }
  }

  P program_;
  Graph graph_;
  Traits traits_;
  std::span<const Vertex> origin_;
  PerWorker<std::vector<Message>> lists_;
};

}  // namespace hunch::detail
