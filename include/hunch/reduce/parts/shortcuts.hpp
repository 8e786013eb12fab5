// The edges that Kusum et al.'s T5 may drop: those beside a path of two. A vertex detours through
// one neighbour, its pivot. That one outranks it, so where a detour's own edge is dropped too, the
// chain of detours still ends. An undirected edge belongs to its end of lower rank.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/engine/gather.hpp"
#include "hunch/reduce/parts/contraction.hpp"

namespace hunch::detail {

class Shortcuts {
 public:
  /// The vertices in `changed` take no part.
  HUNCH_LAZY Shortcuts(const Graph& graph, const Bitmap& changed, const Team& team)
      : out_(graph.out()),
        in_(graph.in(static_cast<int>(team.size()))),
        directed_(graph.directed()),
        team_(team),
        roles_(graph.vertex_count()) {
    // A view may repeat an edge, and the marks below need each once.
    const bool sorted = survey_of(graph).sorted;
    team.for_each(graph.vertex_count(), [&](Vertex vertex) {
      roles_[vertex] = {
          vertex, changed[vertex] || !sorted ? 0 : static_cast<Vertex>(out_.degree(vertex) + 1)};
    });
    visited_ =
        team.sum(graph.vertex_count(), [&](Vertex vertex) { return choose_pivot(vertex); }, 2048);
  }

  EdgeIndex visited() const { return visited_; }

  /// Whether the edge is one, and takes(the vertex that it belongs to).
  template <std::predicate<Vertex> Takes>
  bool contains(Vertex source, Vertex target, const Takes& takes) const {
    if (!directed_ && rank(source) > rank(target)) std::swap(source, target);
    return may_detour(source, target) && takes(source) &&
           std::ranges::binary_search(out_.neighbors(roles_[source].pivot), target);
  }

  /// The same for all the arcs at once, with no search. It ends the use of this object.
  template <std::predicate<Vertex> Takes>
  ArcMasks masks(const Takes& takes) {
    team_.for_each(out_.vertex_count(), [&](Vertex vertex) {
      if (!takes(vertex)) roles_[vertex].pivot = vertex;
    });
    ArcMasks masks{ArcMask(out_.arc_count()), ArcMask(directed_ ? out_.arc_count() : 0)};
    PerWorker<Bitmap> marks(team_);
    for (std::size_t worker = 0; worker < marks.size(); ++worker)
      marks[worker] = Bitmap(out_.vertex_count());
    mark_at_sources(masks.out, marks);
    mark_at_targets(directed_ ? masks.in : masks.out, marks);
    return masks;
  }

 private:
  /// Side by side, so that a neighbour costs one miss of the cache.
  struct Role {
    /// The vertex itself, for none.
    Vertex pivot;
    /// One more than the degree; 0 for a vertex that takes no part.
    Vertex size;
  };

  std::uint64_t rank(Vertex vertex) const {
    return (std::uint64_t{roles_[vertex].size} << 32) | vertex;
  }

  void ask_ahead(const Adjacency& edges, EdgeIndex arc) const {
    if (arc + prefetch_distance < edges.arc_count())
      prefetch(&roles_[edges.targets()[arc + prefetch_distance]]);
  }

  EdgeIndex choose_pivot(Vertex vertex) {
    if (roles_[vertex].size == 0) return 0;
    const EdgeIndex tried = std::min<EdgeIndex>(32, out_.degree(vertex));
    const auto ends = out_.neighbors(vertex).first(tried);
    for (const Vertex target : ends) prefetch(&roles_[target]);
    std::uint64_t best = rank(vertex);
    for (const Vertex target : ends) best = std::max(best, rank(target));
    roles_[vertex].pivot = static_cast<Vertex>(best);
    return tried;
  }

  bool may_detour(Vertex source, Vertex target) const {
    const Vertex pivot = roles_[source].pivot;
    return static_cast<bool>(
        static_cast<unsigned>(pivot != source) & static_cast<unsigned>(pivot != target) &
        static_cast<unsigned>(source != target) & static_cast<unsigned>(roles_[target].size != 0) &
        static_cast<unsigned>(directed_ || rank(source) < rank(target)));
  }

  static void flip(Bitmap& marks, std::span<const Vertex> vertices) {
    std::uint64_t* const words = marks.words().data();
    for (const Vertex vertex : vertices) words[vertex / 64] ^= Bitmap::bit(vertex);
  }

  // The vertices that share a pivot are taken together, so that its row is marked only once.
  HUNCH_LAZY void mark_at_sources(ArcMask& mask, PerWorker<Bitmap>& marks) const {
    auto sources = team_.select(out_.vertex_count(), [&](Vertex vertex) {
      return roles_[vertex].pivot != vertex && out_.degree(vertex) > 1;
    });
    Buffer<Vertex> spare;
    radix_sort(sources, spare, 0, static_cast<unsigned>(std::bit_width(out_.vertex_count())),
               [&](Vertex vertex) { return roles_[vertex].pivot; });
    team_.for_ranges(
        sources.size(), 4096, [&](std::size_t first, std::size_t last, std::size_t worker) {
          Bitmap& beside = marks[worker];
          std::span<const Vertex> marked;
          for (std::size_t at = first; at < last; ++at) {
            if (at + 4 < last) prefetch(out_.neighbors(sources[at + 4]).data());
            const Vertex source = sources[at];
            if (const auto row = out_.neighbors(roles_[source].pivot);
                row.data() != marked.data()) {
              flip(beside, marked);
              flip(beside, marked = row);
            }
            for (const Vertex target : out_.neighbors(source).first(
                     std::min<EdgeIndex>(prefetch_distance, out_.degree(source))))
              prefetch(&roles_[target]);
            mask.mark(out_.offset(source), out_.offset(source + 1), [&](EdgeIndex arc) {
              ask_ahead(out_, arc);
              const Vertex target = out_.targets()[arc];
              return static_cast<unsigned>(beside[target]) &
                     static_cast<unsigned>(may_detour(source, target));
            });
          }
          flip(beside, marked);
        });
  }

  HUNCH_LAZY void mark_at_targets(ArcMask& mask, PerWorker<Bitmap>& marks) const {
    team_.for_ranges(in_.vertex_count(), 2048, [&](Vertex first, Vertex last, std::size_t worker) {
      Bitmap& beside = marks[worker];
      for (Vertex target = first; target < last; ++target) {
        if (roles_[target].size == 0) continue;
        flip(beside, in_.neighbors(target));
        mask.mark(in_.offset(target), in_.offset(target + 1), [&](EdgeIndex arc) {
          ask_ahead(in_, arc);
          const Vertex source = in_.targets()[arc];
          return static_cast<unsigned>(beside[roles_[source].pivot]) &
                 static_cast<unsigned>(may_detour(source, target));
        });
        flip(beside, in_.neighbors(target));
      }
    });
  }

  const Adjacency& out_;
  const Adjacency& in_;
  bool directed_;
  Team team_;
  Buffer<Role> roles_;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
