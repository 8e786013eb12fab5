// Direction-optimising breadth-first traversal (Beamer, Asanovic and Patterson, 2012): a small
// frontier looks at its edges, and a large one is looked for by the vertices not yet reached.
#pragma once

#include <array>
#include <bit>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/engine/traversal/marks.hpp"
#include "hunch/engine/traversal/row_batch.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

class Bitmap {
 public:
  Bitmap() = default;
  explicit Bitmap(Vertex count) : words_(zeroed<std::uint64_t>(Team::range_count(count, 64))) {}

  static std::uint64_t bit(Vertex vertex) { return std::uint64_t{1} << (vertex % 64); }
  bool operator[](Vertex vertex) const { return (words_[vertex / 64] & bit(vertex)) != 0; }
  void set(Vertex vertex) { words_[vertex / 64] |= bit(vertex); }
  Buffer<std::uint64_t>& words() { return words_; }

 private:
  Buffer<std::uint64_t> words_;
};

/// reach(vertex), or reach(vertex, parent).
template <class T>
concept ReachCall = std::invocable<T, Vertex> || std::invocable<T, Vertex, Vertex>;

class Traversal {
 public:
  /// `backward` is `forward` reversed. The vertices in `closed` are never entered.
  Traversal(const Adjacency& forward, const Adjacency& backward, Bitmap closed, Vertex source,
            const Team& team)
      : Traversal(forward, backward, std::move(closed), {&source, 1}, team) {}
  /// No source may repeat.
  Traversal(const Adjacency& forward, const Adjacency& backward, Bitmap closed,
            std::span<const Vertex> sources, const Team& team)
      : forward_(forward),
        backward_(backward),
        team_(team),
        count_(forward.vertex_count()),
        closed_(std::move(closed)),
        queue_(std::size_t{count_} + 1),
        size_(static_cast<Vertex>(sources.size())),
        edges_left_(forward.arc_count()) {
    std::copy(sources.begin(), sources.end(), queue_.begin());
    for (const Vertex source : sources) {
      closed_.set(source);
      frontier_edges_ += forward.degree(source);
    }
  }

  Vertex frontier_size() const { return size_; }
  Bitmap take_closed() && { return std::move(closed_); }

  /// Calls `reach` for each vertex of the next level, and returns the edges visited. `reach`
  /// is copied, and should capture by value.
  template <ReachCall Reach>
  EdgeIndex step(const Reach& reach) {
    const Way way = choose_way();
    if (way != Way::queue && way_ == Way::queue) queue_to_bitmap();
    if (way == Way::queue && way_ != Way::queue) bitmap_to_queue();
    way_ = way;
    previous_size_ = size_;
    open_ -= size_;
    const EdgeIndex visited = frontier_edges_;
    if (way != Way::upward || may_mark_) edges_left_ -= std::min(edges_left_, visited);
    if (way == Way::upward) return bottom_up(reach);
    if (way == Way::marks) {
      by_marks(reach);
    } else if (visited < serial_edges || team_.size() == 1) {
      top_down_alone(reach);
    } else {
      top_down(reach);
    }
    return visited;
  }

 private:
  /// A level with fewer arcs does not repay waking the threads.
  static constexpr EdgeIndex serial_edges = 4096;
  /// The words of a bitmap whose vertices seek parents together; their lists then fit in L1.
  static constexpr std::size_t block_words = 16;
  /// Beamer's alpha and beta: upward from one in so many of the arcs that are left, and back down
  /// below one in so many of the vertices.
  static constexpr EdgeIndex upward_parts = 15;
  static constexpr Vertex downward_parts = 18;
  /// Costs, in marks: of an arc or a vertex that is tried upward, and of starting on a row.
  static constexpr double upward_cost = 2.5;
  static constexpr double row_cost = 8;
  /// Passes of two arcs each, after which few seekers are left.
  static constexpr int branchless_passes = 4;

  enum class Way : std::uint8_t { queue, marks, upward };

  struct Step {
    Vertex vertex;
    Vertex parent;
  };

  struct Found {
    Vertex vertices = 0;
    EdgeIndex edges = 0;
    /// The arcs that leave those vertices, where `edges` is something else.
    EdgeIndex onward = 0;

    Found& operator+=(const Found& other) {
      vertices += other.vertices;
      edges += other.edges;
      onward += other.onward;
      return *this;
    }
  };

  Way choose_way() const {
    if (!may_mark_) {
      const bool upward =
          way_ == Way::upward
              ? size_ > previous_size_ || size_ > count_ / downward_parts
              : frontier_edges_ > edges_left_ / upward_parts && frontier_edges_ > count_ / 8;
      return upward ? Way::upward : Way::queue;
    }
    if (frontier_edges_ < serial_edges + (count_ / 16)) return Way::queue;
    // A vertex that looks for a parent tries arcs until one comes from the frontier.
    const auto left = static_cast<double>(std::max(edges_left_, frontier_edges_));
    const auto leaving = static_cast<double>(frontier_edges_);
    const double open = open_ - size_;
    const double tried = std::min(left - leaving, open * left / leaving);
    return upward_cost * (tried + open) < leaving + (row_cost * size_) ? Way::upward : Way::marks;
  }

  template <ReachCall Reach>
  [[gnu::always_inline]] static void tell(const Reach& reach, Vertex vertex, Vertex parent) {
    if constexpr (std::invocable<Reach, Vertex>) {
      reach(vertex);
    } else {
      reach(vertex, parent);
    }
  }

  // With no branch on whether a neighbour is new, which on a mesh is a coin toss.
  template <ReachCall Reach>
  void top_down_alone(const Reach reach) {
    const Adjacency& edges = forward_;
    const Vertex* const ends = edges.targets().data();
    std::uint64_t* const closed = closed_.words().data();
    const Vertex* const first = &queue_[head_];
    Vertex* const last = &queue_[head_ + size_];
    parents_.reset(std::max(serial_edges, std::min<EdgeIndex>(frontier_edges_, count_)) + 1);
    Vertex* const parents = parents_.data();
    std::size_t found = 0;
    constexpr bool has_parent = !std::invocable<Reach, Vertex>;
    const auto enter = [&](const Vertex* sources, const Vertex* targets, std::size_t size) {
      std::size_t next = found;
      for (std::size_t at = 0; at < size; ++at) {
        const Vertex target = targets[at];
        const std::uint64_t word = closed[target / 64];
        const std::uint64_t after = word | Bitmap::bit(target);
        closed[target / 64] = after;
        last[next] = target;
        if constexpr (has_parent) parents[next] = sources[at];
        next += static_cast<std::size_t>(after != word);
      }
      for (; found < next; ++found) prefetch_offset(edges, last[found]);
    };
    for_batches_of_arcs<has_parent>(
        edges, size_, [first](std::size_t at) { return first[at]; }, enter);
    EdgeIndex degrees = 0;
    for (const Vertex* at = last; at != last + found; ++at) {
      tell(reach, *at, std::invocable<Reach, Vertex> ? 0 : parents[at - last]);
      prefetch(ends + edges.offset(*at));
      degrees += edges.degree(*at);
    }
    head_ += size_;
    size_ = static_cast<Vertex>(found);
    frontier_edges_ = degrees;
  }

  template <ReachCall Reach>
  void top_down(const Reach& reach) {
    std::size_t tail = head_ + size_;
    const std::size_t grain =
        1 + (std::max<EdgeIndex>(1024, frontier_edges_ / 64) * size_ / frontier_edges_);
    const Found found =
        team_.sum_ranges(size_, grain, [&](Vertex first, Vertex last, std::size_t worker) {
          std::uint64_t* const closed = closed_.words().data();
          auto& fresh = fresh_[worker];
          fresh.clear();
          for (Vertex at = first; at < last; ++at) {
            if (at + 4 < last) prefetch(forward_.neighbors(queue_[head_ + at + 4]).data());
            const Vertex parent = queue_[head_ + at];
            for (const Vertex target : forward_.neighbors(parent)) {
              const std::uint64_t bit = Bitmap::bit(target);
              if ((load(closed[target / 64]) & bit) == 0 &&
                  (fetch_or(closed[target / 64], bit) & bit) == 0)
                fresh.push_back({target, parent});
            }
          }
          Found part{static_cast<Vertex>(fresh.size())};
          Vertex* next = &queue_[fetch_add(tail, fresh.size())];
          for (const auto [vertex, parent] : fresh) {
            tell(reach, vertex, parent);
            part.edges += forward_.degree(vertex);
            *next++ = vertex;
          }
          return part;
        });
    head_ += size_;
    size_ = found.vertices;
    frontier_edges_ = found.edges;
  }

  template <ReachCall Reach>
  void by_marks(const Reach& reach) {
    constexpr bool has_parent = !std::invocable<Reach, Vertex>;
    const std::size_t words = closed_.words().size();
    team_.for_ranges(words, NeighbourMarks::block_words,
                     [&](std::size_t first, std::size_t last, std::size_t worker) {
                       marks_.mark<has_parent>(front_.words().data(), first, last, worker);
                     });
    const Found found = team_.sum_ranges(
        words, 8 * block_words, [&](std::size_t word, std::size_t last, std::size_t) {
          const Reach own = reach;
          Found part;
          for (; word < last; ++word) {
            std::uint64_t fresh = 0;
            for (std::size_t worker = 0; worker < team_.size(); ++worker) {
              std::uint64_t bits = marks_.marked(word, ~(closed_.words()[word] | fresh), worker);
              fresh |= bits;
              if (!has_parent) bits = worker + 1 == team_.size() ? fresh : 0;
              for (; bits != 0; bits &= bits - 1) {
                const auto vertex = static_cast<Vertex>((word * 64) + std::countr_zero(bits));
                tell(own, vertex, has_parent ? marks_.parent(vertex, worker) : 0);
                part += {1, forward_.degree(vertex)};
              }
            }
            closed_.words()[word] |= front_.words()[word] = fresh;
          }
          return part;
        });
    size_ = found.vertices;
    frontier_edges_ = found.edges;
  }

  template <ReachCall Reach>
  EdgeIndex bottom_up(const Reach& reach) {
    const Found found = team_.sum_ranges(
        closed_.words().size(), 4 * block_words,
        [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
          Found part;
          for (; first < last; first += block_words)
            part += look_for_parents(first, std::min(last, first + block_words), reach);
          return part;
        });
    std::swap(front_, next_);
    size_ = found.vertices;
    frontier_edges_ = found.onward;
    return found.edges;
  }

  std::uint64_t open_bits(std::size_t word) {
    const std::size_t beyond = ((word + 1) * 64) - std::min<std::size_t>((word + 1) * 64, count_);
    return ~closed_.words()[word] & (~std::uint64_t{0} >> beyond);
  }

  /// A vertex that looks for a parent, among the arcs that it has yet to try.
  struct Seeker {
    const Vertex* next;
    Vertex left;
    Vertex vertex;
  };

  // Most searches end within a few arcs, at a point that no branch predictor can guess. So all the
  // seekers of a block try two arcs at a time, with no branch, until only the long searches are
  // left.
  template <ReachCall Reach>
  Found look_for_parents(std::size_t first, std::size_t last, const Reach reach) {
    std::array<Seeker, 64 * block_words> seekers;
    std::array<Vertex, 64 * block_words> reached;
    std::array<Vertex, 64 * block_words> parents;
    const std::uint64_t* const front = front_.words().data();
    const auto in_front = [front](Vertex vertex) {
      return (front[vertex / 64] >> (vertex % 64)) & 1;
    };
    std::size_t size = find_seekers(first, last, seekers.data());
    std::size_t found = 0;
    EdgeIndex edges = 0;
    for (int pass = 0; pass < branchless_passes; ++pass) {
      const std::size_t seeking = std::exchange(size, 0);
      for (std::size_t at = 0; at < seeking; ++at) {
        if (at + 16 < seeking) prefetch(seekers[at + 16].next);
        const Seeker seeker = seekers[at];
        const Vertex tried = 1 + static_cast<Vertex>(seeker.left > 1);
        const Vertex one = seeker.next[0];
        const Vertex other = seeker.next[tried - 1];
        const std::uint64_t hit = in_front(one) | in_front(other);
        if constexpr (!std::invocable<Reach, Vertex>)
          parents[found] = other ^ ((one ^ other) & -static_cast<Vertex>(in_front(one)));
        reached[found] = seeker.vertex;
        found += hit;
        seekers[size] = {seeker.next + tried, seeker.left - tried, seeker.vertex};
        size += (hit ^ 1) & static_cast<std::uint64_t>(seeker.left > 2);
        edges += tried;
      }
    }
    for (const Seeker seeker : std::span(seekers).first(size)) {
      const Vertex* const end = backward_.targets().data() + backward_.offset(seeker.vertex + 1);
      const Vertex* const parent = std::find_if(seeker.next, end, in_front);
      reached[found] = seeker.vertex;
      if constexpr (!std::invocable<Reach, Vertex>) parents[found] = parent != end ? *parent : 0;
      found += parent != end ? 1 : 0;
      edges += static_cast<EdgeIndex>(parent - seeker.next) + (parent != end ? 1 : 0);
    }
    std::fill(&next_.words()[first], next_.words().data() + last, 0);
    for (std::size_t at = 0; at < found; ++at) {
      next_.set(reached[at]);
      tell(reach, reached[at], std::invocable<Reach, Vertex> ? 0 : parents[at]);
    }
    for (; first < last; ++first) closed_.words()[first] |= next_.words()[first];
    EdgeIndex onward = 0;
    for (std::size_t at = 0; may_mark_ && at < found; ++at) onward += forward_.degree(reached[at]);
    return {static_cast<Vertex>(found), edges, onward};
  }

  HUNCH_LAZY std::size_t find_seekers(std::size_t first, std::size_t last, Seeker* seekers) {
    const Vertex* const ends = backward_.targets().data();
    std::size_t size = 0;
    for (std::size_t word = first; word < last; ++word) {
      std::uint64_t bare = 0;
      for (std::uint64_t bits = open_bits(word) & ~bare_.words()[word]; bits != 0;
           bits &= bits - 1) {
        const auto vertex = static_cast<Vertex>((word * 64) + std::countr_zero(bits));
        const auto degree =
            static_cast<Vertex>(std::min<EdgeIndex>(backward_.degree(vertex), no_vertex));
        seekers[size] = {ends + backward_.offset(vertex), degree, vertex};
        size += static_cast<std::size_t>(degree > 0);
        bare |= static_cast<std::uint64_t>(degree == 0) << (vertex % 64);
      }
      bare_.words()[word] |= bare;
    }
    for (std::size_t at = 0; at < std::min<std::size_t>(size, 16); ++at) prefetch(seekers[at].next);
    return size;
  }

  void queue_to_bitmap() {
    front_ = Bitmap(count_);
    next_ = Bitmap(count_);
    if (bare_.words().empty()) bare_ = Bitmap(count_);
    for (Vertex at = 0; at < size_; ++at) front_.set(queue_[head_ + at]);
  }

  HUNCH_LAZY void bitmap_to_queue() {
    head_ = 0;
    frontier_edges_ = 0;
    Vertex* next = queue_.data();
    for (std::size_t word = 0; word < front_.words().size(); ++word) {
      for (std::uint64_t bits = front_.words()[word]; bits != 0; bits &= bits - 1) {
        *next = static_cast<Vertex>((word * 64) + std::countr_zero(bits));
        frontier_edges_ += forward_.degree(*next++);
      }
    }
  }

  const Adjacency& forward_;
  const Adjacency& backward_;
  Team team_;
  Vertex count_;
  Bitmap closed_;
  Bitmap front_;
  Bitmap next_;
  /// The vertices that were found to have no edge to look along.
  Bitmap bare_;
  Buffer<Vertex> queue_;
  Buffer<Vertex> parents_;
  PerWorker<std::vector<Step>> fresh_{team_};
  std::size_t head_ = 0;
  Vertex size_;
  Vertex previous_size_ = 0;
  EdgeIndex frontier_edges_ = 0;
  EdgeIndex edges_left_;
  /// The vertices that no earlier frontier had.
  Vertex open_ = count_;
  Way way_ = Way::queue;
  bool may_mark_ = NeighbourMarks::fit(count_);
  NeighbourMarks marks_{forward_, team_};
};

}  // namespace hunch::detail
