// Some of each vertex's edges, packed together, so that a skipped edge costs a round nothing.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <concepts>
#include <cstdint>
#include <numeric>
#include <span>
#include <type_traits>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/policy.hpp"
#include "hunch/engine/rounds.hpp"

namespace hunch::detail {

class EdgeSubset {
 public:
  /// size(vertex) says how many of its edges stay, and choose(vertex, take) calls take(place) for
  /// each.
  template <std::invocable<Vertex> Size, GenericCallable Choose>
  void pack(const Adjacency& all, const FilterContext& context, const Size& size,
            const Choose& choose) {
    const Team team(context.threads);
    const Vertex count = all.vertex_count();
    offsets_.reset(std::size_t{count} + 1);
    offsets_[0] = 0;
    team.for_ranges(count, sweep_grain(all),
                    [&](Vertex first, Vertex last, std::size_t /*worker*/) {
                      for (Vertex vertex = first; vertex < last; ++vertex)
                        offsets_[vertex + 1] = size(vertex);
                    });
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    const EdgeIndex total = offsets_[count];
    const bool weighted = context.weighted && all.weighted();
    resize(targets_, total);
    resize(weights_, weighted ? total : 0);
    resize(places_, context.needs_places ? total : 0);
    team.for_ranges(
        count, sweep_grain(all), [&](Vertex first, Vertex last, std::size_t /*worker*/) {
          for (Vertex vertex = first; vertex < last; ++vertex) {
            const EdgeIndex start = all.offset(vertex);
            choose(vertex, [&, next = offsets_[vertex],
                            ends = all.targets().data() + start](EdgeIndex place) mutable {
              if (weighted) weights_[next] = all.weight(start + place);
              if (context.needs_places) places_[next] = static_cast<std::uint32_t>(place);
              targets_[next++] = ends[place];
            });
          }
        });
    AdjacencyArrays arrays{.offsets = SharedArray(std::span<const EdgeIndex>(offsets_)),
                           .targets = SharedArray(std::span<const Vertex>(targets_))};
    if (weighted) arrays.weights = SharedArray(std::span<const double>(weights_));
    edges_ = Adjacency(std::move(arrays));
  }

  const Adjacency& edges() const { return edges_; }
  std::span<const std::uint32_t> places() const { return places_; }

 private:
  // With room to spare, as the next round's subset is of about the same size.
  template <Plain T>
  static void resize(Buffer<T>& items, std::size_t size) {
    items.reset(size > items.size() ? size + (size / 64) : size);
    items.shrink(size);
  }

  Buffer<EdgeIndex> offsets_;
  Buffer<Vertex> targets_;
  Buffer<double> weights_;
  Buffer<std::uint32_t> places_;
  Adjacency edges_;
};

/// A filter's subsets of the in-edges and, where the kernel reads them, the out-edges.
class SubsetFilter : public EdgeFilter {
 protected:
  explicit SubsetFilter(FilterContext context) : context_(std::move(context)) {}

  const FilterContext& context() const { return context_; }
  const Adjacency& side(bool out) const {
    return out ? context_.graph.out() : context_.graph.in(context_.threads);
  }
  EdgeSubset& subset(bool out) { return out ? out_ : in_; }

  template <std::invocable<bool> Pack>
  void for_each_side(const Pack& pack) const {
    pack(false);
    if (context_.needs_out) pack(true);
  }

  RoundEdges all_edges() const {
    return {.in = side(false), .out = context_.needs_out ? side(true) : Adjacency()};
  }

  HUNCH_COLD RoundEdges chosen_edges(double scale = 1) const {
    RoundEdges all = all_edges();
    if (in_.edges().arc_count() + out_.edges().arc_count() ==
        all.in.arc_count() + all.out.arc_count())
      return all;
    return {in_.edges(), out_.edges(), false, scale, in_.places()};
  }

 private:
  FilterContext context_;
  EdgeSubset in_;
  EdgeSubset out_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
