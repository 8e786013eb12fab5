// Searches that break ties as NetworkX does: by the order of its dictionaries. The engine's are
// free to break them otherwise, and here most of the time goes into Python's objects anyway.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "arcs.hpp"

namespace hunch::driver::networkx {

/// The vertices that a search settled, in that order.
struct Visit {
  std::vector<Vertex> vertices;
  std::vector<double> lengths;
  /// The place of each one's predecessor among these, or no_vertex.
  std::vector<Vertex> parents;
  /// 1 where a float went into the length.
  std::vector<std::uint8_t> is_real;
  /// Whether several shortest paths lead to the target.
  bool target_is_tied = false;
  /// The target's place, or no_vertex.
  Vertex target = no_vertex;
};

struct SearchRequest {
  std::span<const Vertex> sources;
  /// One of each for each arc, or none for hops. An infinite weight hides its arc.
  std::span<const double> weights;
  std::span<const std::uint8_t> is_real;
  double cutoff = 0;
  Vertex target = no_vertex;
};

/// A search costs only what it reaches.
class Searcher {
 public:
  explicit Searcher(const Arcs& arcs) : arcs_(arcs) {}

  Visit search(const SearchRequest& request, bool weighted);
  /// What a weighted search would give, from the true `lengths` of every vertex. It needs no heap.
  Visit replay(const SearchRequest& request, std::span<const double> lengths) const;

 private:
  // Four children share about a cache line, and halve the depth.
  static constexpr std::size_t heap_arity = 4;

  struct Label {
    Vertex heap_place = 0;
    Vertex parent = no_vertex;
    std::uint8_t is_real = 0;
    bool is_tied = false;
  };
  struct Offer {
    double length = 0;
    EdgeIndex turn = 0;
    Vertex vertex = 0;

    /// Of equal lengths, the earlier offer is taken first.
    bool precedes(const Offer& other) const {
      return length < other.length || (length == other.length && turn < other.turn);
    }
  };

  void by_hops(const SearchRequest& request, Visit& visit);
  void by_weights(const SearchRequest& request, Visit& visit);
  /// Moves it up from `hole` as far as it belongs.
  void place_offer(std::size_t hole, const Offer& offer);
  void put_offer(std::size_t place, const Offer& offer) {
    heap_[place] = offer;
    labels_[offer.vertex].heap_place = static_cast<Vertex>(place);
  }
  Vertex take_nearest();

  const Arcs& arcs_;
  /// Between searches, every length is infinite and no vertex is marked.
  std::vector<double> lengths_;
  std::vector<std::uint8_t> marks_;
  std::vector<Label> labels_;
  std::vector<Offer> heap_;
};

/// For each vertex, how many a depth-first search of the whole graph finishes before it.
std::vector<Vertex> finishing_times(const Arcs& arcs);

/// These return new references: a dictionary by node, and the list of nodes up to `place`.
PyObject* lengths_by_node(const Arcs& arcs, const Visit& visit);
PyObject* paths_by_node(const Arcs& arcs, const Visit& visit, bool ends_at_source);
PyObject* path_to(const Arcs& arcs, const Visit& visit, Vertex place);

}  // namespace hunch::driver::networkx
