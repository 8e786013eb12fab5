// Gives each vertex a rank, and a place there.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <vector>

#include "hunch/distributed/layout/part.hpp"
#include "hunch/graph/builder.hpp"

namespace hunch::detail::mpi {

/// The edges that one rank has read or made. They may belong anywhere.
struct LooseEdges {
  /// Their ends are positions in `ids`.
  std::vector<EdgeBlock> blocks{};
  std::vector<Id> ids{};
  Directory directory{};
  /// Its direction, weighting and notes; and any edges that were merged before.
  Facts facts{};
  /// The rank of each vertex in this rank's stretch of the directory, if those are chosen already.
  std::optional<std::vector<Vertex>> owners{};
  /// For a generator, whose repeats count for nothing: an edge's weight, from the ids of its ends.
  std::function<std::int32_t(Id, Id)> weigh{};
  /// Holds the finished graph against what its file declared.
  std::function<void(const Facts&)> check{};
};

struct Seat {
  Vertex rank;
  Vertex place;
};

/// PETSc splits the ends of the edges evenly, in the order of their vertices, and a vertex goes
/// with its middle one. It counts as one more itself, so that isolated ones are spread too.
inline std::vector<Vertex> owners_by_edges(Ranks& ranks, const std::vector<PetscReal>& degrees) {
  std::uint64_t own = 0;
  for (const PetscReal degree : degrees) own += static_cast<std::uint64_t>(degree) + 1;
  const std::vector<std::uint64_t> sums = ranks.from_each(own);
  const auto rank = static_cast<std::ptrdiff_t>(ranks.rank());
  std::uint64_t before = std::accumulate(sums.begin(), sums.begin() + rank, std::uint64_t{0});
  const std::uint64_t all = std::accumulate(sums.begin() + rank, sums.end(), before);
  const std::vector<std::uint64_t> ends = ranks.from_each(ranks.share_of(all).second);
  std::vector<Vertex> owners(degrees.size());
  Vertex owner = 0;
  for (std::size_t at = 0; at < degrees.size(); ++at) {
    const auto degree = static_cast<std::uint64_t>(degrees[at]);
    while (before + (degree / 2) >= ends[owner]) ++owner;
    owners[at] = owner;
    before += degree + 1;
  }
  return owners;
}

/// Whether neighbours seldom have close ids. Then no order is lost by putting the hubs together,
/// where their values share the cache.
inline bool is_scattered(Ranks& ranks, const LooseEdges& loose) {
  // Random ids are this close in a sixteenth of the edges; crawls and maps in most.
  const Id close = loose.directory.layout.size() / 32;
  constexpr double most_close_share = 0.25;
  // A prime, so that the sample keeps no step with the rows.
  constexpr std::size_t stride = 61;
  std::array<double, 2> sampled{};
  for (const EdgeBlock& block : loose.blocks) {
    for (std::size_t at = 0; at < block.arcs.size(); at += stride) {
      const auto [low, high] =
          std::minmax(loose.ids[block.arcs[at].source], loose.ids[block.arcs[at].target]);
      ++sampled[high - low <= close ? 0 : 1];
    }
  }
  ranks.add_up(sampled);
  return sampled[0] < most_close_share * (sampled[0] + sampled[1]);
}

/// Collective. Sets the own vertices' ids and places in `part`, and returns the seat of each of
/// `loose.ids`.
inline std::vector<Seat> seat_vertices(LooseEdges& loose, Part& part) {
  struct Newcomer {
    Id id;
    PetscReal degree;
  };
  Ranks& ranks = *part.ranks;
  const Layout& layout = loose.directory.layout;
  part.hubs_first = is_scattered(ranks, loose);
  std::vector<PetscReal> met(loose.ids.size());
  for (const EdgeBlock& block : loose.blocks) {
    for (const Arc arc : block.arcs) {
      ++met[arc.source];
      ++met[arc.target];
    }
  }
  std::vector<PetscInt> numbers(loose.ids.begin(), loose.ids.end());
  loose.ids = std::vector<Id>();
  std::vector<PetscReal> degrees(layout.own_count());
  ranks.meet();
  const StarForest to_directory(ranks.communicator(), layout, numbers);
  to_directory.add_to_roots(met.data(), degrees.data());
  met = std::vector<PetscReal>();

  const std::vector<Vertex> owners = loose.owners ? *loose.owners : owners_by_edges(ranks, degrees);
  Mail<Newcomer> mail(ranks.size());
  for (std::size_t at = 0; at < owners.size(); ++at)
    mail[owners[at]].push_back({layout.first() + at, degrees[at]});
  const Inbox<Newcomer> inbox = deliver(ranks, std::exchange(mail, {}));
  std::vector<Newcomer> own;
  for (const auto list : inbox.from) own.insert(own.end(), list.begin(), list.end());
  if (own.size() >= max_vertices)
    throw InputError("a rank would have over 2^32 vertices; start more ranks");
  std::vector<Vertex> order(own.size());
  std::iota(order.begin(), order.end(), 0);
  if (part.hubs_first)
    std::ranges::sort(order, {}, [&](Vertex at) { return std::pair(-own[at].degree, at); });
  part.places.resize(own.size());
  part.ids.resize(own.size());
  for (Vertex place = 0; place < own.size(); ++place) {
    part.places[order[place]] = place;
    part.ids[place] = own[order[place]].id;
  }

  Mail<Vertex> replies;
  auto next = part.places.begin();
  for (const auto list : inbox.from) {
    replies.emplace_back(next, next + std::ssize(list));
    next += std::ssize(list);
  }
  const Inbox<Vertex> places = deliver(ranks, replies);
  std::vector<Vertex> listed(owners.size());
  std::vector<std::size_t> taken(ranks.size());
  for (std::size_t at = 0; at < owners.size(); ++at)
    listed[at] = places.from[owners[at]][taken[owners[at]]++];
  std::vector<Seat> seats(numbers.size());
  std::vector<Vertex> found(numbers.size());
  ranks.meet();
  // A field at a time: blocks of two would overflow PETSc's indices from 2^30 vertices on.
  to_directory.copy_to_leaves(MPI_INT, owners.data(), found.data());
  for (std::size_t at = 0; at < seats.size(); ++at) seats[at].rank = found[at];
  to_directory.copy_to_leaves(MPI_INT, listed.data(), found.data());
  for (std::size_t at = 0; at < seats.size(); ++at) seats[at].place = found[at];
  return seats;
}

}  // namespace hunch::detail::mpi
