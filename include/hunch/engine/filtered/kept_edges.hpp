// The edges and vertices that a superstep keeps. It notes the edges while it sums, each vertex's at
// the start of a row of its own, so that choosing takes no pass and a dropped edge is not read
// again.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"

namespace hunch::detail {

/// 0 or 1 by a table, as a branch on whether an edge stays would be a coin toss.
[[gnu::always_inline]] inline double zero_if(bool condition) {
  static constexpr std::array<double, 2> factors{1, 0};
  return factors[static_cast<std::size_t>(condition)];
}

class KeptEdges {
 public:
  KeptEdges() = default;
  /// `outward` if `all` lists the targets of each vertex.
  KeptEdges(const Adjacency& all, bool weighted, bool outward)
      : all_(all),
        weighted_(weighted && all.weighted()),
        outward_(outward),
        choices_(zeroed<std::uint8_t>(all.vertex_count())),
        sizes_(all.vertex_count()),
        ends_(all.arc_count()),
        weights_(weighted_ ? all.arc_count() : 0) {}

  /// Calls visit(neighbor, weight, keeps) for each edge of `vertex`, which must call
  /// keeps(part, whole) once, for an influence of part / whole. That says whether the edge stays.
  template <GenericCallable Visit>
  [[gnu::always_inline]] void choose(const EdgeRule& rule, Vertex vertex, const Visit& visit) {
    const Vertex* const ends = all_.targets().data();
    Vertex* const kept = ends_.data();
    const EdgeIndex first = all_.offset(vertex);
    const EdgeIndex last = all_.offset(vertex + 1);
    EdgeIndex next = first;
    if (rule.is_threshold() && !weighted_) {
      for (EdgeIndex arc = first; arc < last; ++arc) {
        const Vertex other = kept[next] = ends[arc];
        visit(other, 1.0, [&next, theta = rule.theta](double part, double whole) {
          next += static_cast<EdgeIndex>(part >= theta * whole);
          return part >= theta * whole;
        });
      }
    } else {
      for (EdgeIndex arc = first; arc < last; ++arc) {
        const Vertex other = kept[next] = ends[arc];
        const double weight = weighted_ ? weights_[next] = all_.weight(arc) : 1;
        visit(other, weight, [&](double part, double whole) {
          const double given = rule.keep != nullptr ? all_.weight(arc) : weight;
          const bool stays =
              rule.keeps(outward_ ? Edge{vertex, other, given} : Edge{other, vertex, given},
                         whole > 0 ? part / whole : 0);
          next += static_cast<EdgeIndex>(stays);
          return stays;
        });
      }
    }
    sizes_[vertex] = next - first;
    choices_[vertex] = made;
  }

  // Where the dropped part of a sum is the whole less the kept part, a choice may stand for long.
  // A vertex that has not chosen yet has a random sample of its list.

  /// Whether the vertex should choose in this superstep.
  bool is_due(const EdgeRule& rule, Vertex vertex) const {
    return choices_[vertex] == due || !rule.lets_choices_stand();
  }
  /// For a vertex that is active after a superstep, which moved its value by `change`. One that has
  /// moved far chooses again in the next, as its neighbours must have moved too.
  void activate(const EdgeRule& rule, Vertex vertex, double change, double value) {
    if (choices_[vertex] == none) draw({rule.sigma, rule.salt}, vertex);
    constexpr double far = 0.25;  // of its value
    if (choices_[vertex] == none || change > far * value) choices_[vertex] = due;
  }

  /// Calls visit(neighbor, weight) for each kept edge, and returns their number.
  template <std::invocable<Vertex, double> Visit>
  [[gnu::always_inline]] EdgeIndex for_each(Vertex vertex, const Visit& visit) const {
    const EdgeIndex first = all_.offset(vertex);
    const EdgeIndex size = sizes_[vertex];
    const Vertex* const ends = ends_.data();
    const double* const weights = weighted_ ? weights_.data() : nullptr;
    for (EdgeIndex arc = first; arc < first + size; ++arc)
      visit(ends[arc], weights == nullptr ? 1 : weights[arc]);
    return size;
  }
  void expect(Vertex vertex) const { prefetch(ends_.data() + all_.offset(vertex)); }

 private:
  enum Choice : std::uint8_t { none, due, made };

  void draw(const RowSample& sample, Vertex vertex) {
    const EdgeIndex first = all_.offset(vertex);
    EdgeIndex next = first;
    sample.for_each(vertex, all_.degree(vertex), [&](EdgeIndex place) {
      if (weighted_) weights_[next] = all_.weight(first + place);
      ends_[next++] = all_.targets()[first + place];
    });
    sizes_[vertex] = next - first;
  }

  Adjacency all_;
  bool weighted_ = false;
  bool outward_ = false;
  Buffer<std::uint8_t> choices_;
  Buffer<EdgeIndex> sizes_;
  Buffer<Vertex> ends_;
  Buffer<double> weights_;
};

/// The vertices that work between two supersteps.
class ActiveVertices {
 public:
  /// A round on all of them: update(vertex) returns the change. Those that change by `epsilon`
  /// times the mean stay active.
  template <std::invocable<Vertex> Update>
  Tally superstep(const Adjacency& all, double epsilon, const Team& team, const Update& update) {
    const Vertex count = all.vertex_count();
    changes_.reset(count);
    const Tally tally = team.sum_ranges(count, sweep_grain(all),
                                        [&](Vertex first, Vertex last, std::size_t /*worker*/) {
                                          Tally part;
                                          for (Vertex vertex = first; vertex < last; ++vertex) {
                                            const double change = update(vertex);
                                            changes_[vertex] = static_cast<float>(change);
                                            part.add(change);
                                          }
                                          return part;
                                        });
    list(epsilon * tally.change / count, team);
    return tally;
  }

  /// In the last superstep.
  double change(Vertex vertex) const { return changes_[vertex]; }

  /// A round on the active ones, which will read `kept`: update(vertex, sum) adds what it did.
  template <std::default_initializable Sum = Tally, std::invocable<Vertex, Sum&> Update>
  Sum round(const Team& team, const KeptEdges* kept, const Update& update) const {
    return team.sum_ranges(active_.size(), 1024,
                           [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                             Sum part;
                             for (std::size_t at = first; at < last; ++at) {
                               if (kept != nullptr && at + 8 < last) kept->expect(active_[at + 8]);
                               update(active_[at], part);
                             }
                             return part;
                           });
  }

 private:
  HUNCH_LAZY void list(double least, const Team& team) {
    active_ = team.select(static_cast<Vertex>(changes_.size()),
                          [changes = changes_.data(), bar = static_cast<float>(least)](
                              Vertex vertex) { return changes[vertex] >= bar; });
  }

  Buffer<float> changes_;
  Buffer<Vertex> active_;
};

}  // namespace hunch::detail
