// Keeps components exact under updates, by a spanning forest. An insertion between two trees
// relabels one. A deletion matters only on a tree edge: the two sides are then searched in turn for
// an edge that leaves them, so the cost is that of the smaller (Even and Shiloach, 1981).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/incremental/repair.hpp"

namespace hunch::detail {

HUNCH_LAZY class LiveForest final : public Repair<Values<Vertex>> {
 public:
  LiveForest(LiveGraph edges, Values<Vertex> labels, Guarantee guarantee)
      : Repair(std::move(edges), std::move(labels)), guarantee_(std::move(guarantee)) {}

 private:
  /// An end of a tree edge that is gone, and the label that it had.
  struct Loose {
    Vertex label;
    Vertex vertex;

    auto operator<=>(const Loose&) const = default;
  };

  /// One tree, searched from its root.
  struct Search {
    std::vector<Vertex> found;
    std::size_t done = 0;
    EdgeIndex work = 0;

    void start(Vertex root) {
      found.assign(1, root);
      done = work = 0;
    }
    bool is_over() const { return done == found.size(); }
  };

  std::optional<Guarantee> mend(std::span<const EdgeChange> changes, Rounds& rounds) override {
    if (parents_.empty()) plant(rounds);
    for (auto vertex = static_cast<Vertex>(parents_.size()); vertex < edges_.vertex_count();
         ++vertex) {
      labels().push_back(vertex);
      parents_.push_back(vertex);
    }
    known_roots_.resize(parents_.size(), no_vertex);
    loose_.clear();
    for (const EdgeChange& change : changes) {
      if (change.after) continue;
      cut(change.source, change.target);
      cut(change.target, change.source);
    }
    std::ranges::sort(loose_);
    for (auto first = loose_.begin(); first != loose_.end();) {
      const auto last = std::ranges::upper_bound(loose_, first->label, {}, &Loose::label);
      if (!rejoin({std::exchange(first, last), last})) return std::nullopt;
    }
    for (const EdgeChange& change : changes) {
      if (change.after && !join(change.source, change.target)) return std::nullopt;
    }
    return guarantee_;
  }

  std::vector<Vertex>& labels() { return answer_.values; }

  // A breadth-first forest is shallow, so a root is soon found.
  HUNCH_APART void plant(Rounds& rounds) {
    std::vector<Vertex> roots;
    parents_ = large_vector<Vertex>(labels().size(), no_vertex);
    for (Vertex vertex = 0; vertex < parents_.size(); ++vertex) {
      if (labels()[vertex] == vertex) roots.push_back(parents_[vertex] = vertex);
    }
    grow_trees(edges_, std::move(roots), parents_, rounds,
               [](Vertex /*sender*/, Vertex /*vertex*/, double /*weight*/) { return true; });
  }

  void cut(Vertex parent, Vertex child) {
    if (parents_[child] != parent || parent == child) return;
    parents_[child] = child;
    loose_.push_back({labels()[child], parent});
    loose_.push_back({labels()[child], child});
    edges_.expect(child, false);
  }

  /// What a walk learns holds until forget_roots(), so that deep trees are climbed once.
  HUNCH_APART Vertex root_of(Vertex vertex) {
    const std::size_t first = climbed_.size();
    for (; parents_[vertex] != vertex && known_roots_[vertex] == no_vertex;
         vertex = parents_[vertex])
      climbed_.push_back(vertex);
    // What was a root may since have been hung elsewhere.
    Vertex root = parents_[vertex] == vertex ? vertex : known_roots_[vertex];
    if (parents_[root] != root) root = known_roots_[vertex] = root_after_moves(root);
    for (std::size_t at = first; at < climbed_.size(); ++at) known_roots_[climbed_[at]] = root;
    edges_.spend(climbed_.size() - first);
    return root;
  }
  /// hang() tells each old root where its tree went.
  Vertex root_after_moves(Vertex root) {
    while (parents_[root] != root) {
      root = known_roots_[root];
      edges_.spend(1);
    }
    return root;
  }
  void forget_roots() {
    for (const Vertex vertex : climbed_) known_roots_[vertex] = no_vertex;
    climbed_.clear();
  }

  /// Makes `vertex` the root of its tree, and hangs that under `parent`. Returns the old root.
  Vertex hang(Vertex vertex, Vertex parent) {
    for (;;) {
      const Vertex above = std::exchange(parents_[vertex], parent);
      if (above == vertex) return vertex;
      parent = std::exchange(vertex, above);
      edges_.spend(1);
    }
  }

  /// Reads the edges of the next vertex. True if one left the tree, which now hangs by it. An edge
  /// to another label was just inserted, and waits for join().
  HUNCH_APART bool step(Search& search) {
    const Vertex root = search.found.front();
    const Vertex vertex = search.found[search.done++];
    const EdgeIndex before = edges_.work();
    const std::size_t first_child = search.found.size();
    const bool left = edges_.any_edge(vertex, false, [&](Vertex other, double /*weight*/) {
      if (parents_[other] == vertex && other != vertex) {
        search.found.push_back(other);
        return false;
      }
      if (labels()[other] != labels()[vertex]) return false;
      const Vertex beyond = root_of(other);
      if (beyond == root) return false;
      climbed_.push_back(hang(vertex, other));
      known_roots_[root] = beyond;
      return true;
    });
    if (!left) drop_repeats(search.found, first_child);
    search.work += edges_.work() - before;
    return left;
  }

  /// In a directed graph, a child may be joined to its parent both ways.
  void drop_repeats(std::vector<Vertex>& found, std::size_t first) const {
    if (!edges_.base().directed() || found.size() - first < 2) return;
    const auto children = std::span(found).subspan(first);
    std::ranges::sort(children);
    found.resize(found.size() - std::ranges::unique(children).size());
  }

  /// Searches the trees of two vertices until they are one, or one has no edge that leaves it.
  /// Returns the search that ended so.
  HUNCH_APART const Search* resolve(Vertex one, Vertex other) {
    const auto cost = [&](const Search& search) {
      return search.work + edges_.base_degree(search.found[search.done], false);
    };
    while (!edges_.is_exhausted()) {
      searches_[0].start(root_of(one));
      searches_[1].start(root_of(other));
      if (searches_[0].found[0] == searches_[1].found[0]) break;
      while (!edges_.is_exhausted()) {
        // The first is the loose tree, where an edge that leaves is likeliest.
        constexpr EdgeIndex head_start = 256;
        Search& search = searches_[cost(searches_[0]) <= cost(searches_[1]) + head_start ? 0 : 1];
        if (step(search)) break;
        if (search.is_over()) return &search;
      }
    }
    return nullptr;
  }

  /// Of the trees that one component fell into, all but one are joined or found to be whole.
  HUNCH_APART bool rejoin(std::span<const Loose> ends) {
    const Vertex label = ends.front().label;
    Vertex open = label;
    for (const Loose& end : ends) {
      if (labels()[end.vertex] != label) continue;
      const Search* const whole = resolve(end.vertex, open);
      if (whole == nullptr) continue;
      relabel(whole->found, std::ranges::min(whole->found));
      if (whole == &searches_[1]) open = end.vertex;
    }
    if (root_of(open) != root_of(label) && list_tree(root_of(open)))
      relabel(searches_[0].found, std::ranges::min(searches_[0].found));
    forget_roots();
    return !edges_.is_exhausted();
  }

  /// Into the first search. False if that cost too much.
  HUNCH_APART bool list_tree(Vertex root) {
    std::vector<Vertex>& found = searches_[0].found;
    found.assign(1, root);
    for (std::size_t at = 0; at < found.size() && !edges_.is_exhausted(); ++at) {
      const std::size_t first_child = found.size();
      edges_.for_each_edge(found[at], false, [&, vertex = found[at]](Vertex other, double) {
        if (parents_[other] == vertex && other != vertex) found.push_back(other);
      });
      drop_repeats(found, first_child);
    }
    return !edges_.is_exhausted();
  }

  void relabel(std::span<const Vertex> vertices, Vertex label) {
    for (const Vertex vertex : vertices) {
      if (std::exchange(labels()[vertex], label) != label) touched.insert(vertex);
    }
  }

  bool join(Vertex one, Vertex other) {
    if (labels()[one] == labels()[other]) return true;
    if (labels()[one] < labels()[other]) std::swap(one, other);
    hang(one, one);
    if (!list_tree(one)) return false;
    relabel(searches_[0].found, labels()[other]);
    parents_[one] = other;
    return true;
  }

  Guarantee guarantee_;
  /// A root is its own parent. It need not be the label.
  std::vector<Vertex> parents_;
  std::vector<Vertex> known_roots_;
  std::vector<Vertex> climbed_;
  std::vector<Loose> loose_;
  std::array<Search, 2> searches_;
};

}  // namespace hunch::detail
