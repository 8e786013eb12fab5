// Sends each edge to the ranks of its two ends, and builds their rows.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/distributed/layout/owners.hpp"

namespace hunch::detail::mpi {

/// Numbers the seats of other ranks as they are met.
class GhostTable {
 public:
  GhostTable() { grow(); }

  void expect(Seat seat) const { prefetch(&slots_[mix(key_of(seat)) & (slots_.size() - 1)]); }
  Vertex number(Seat seat) {
    const std::uint64_t key = key_of(seat);
    Slot& slot = find(key);
    if (slot.key == key) return slot.number;
    slot = {key, count_++};
    if (3 * std::size_t{count_} > 2 * slots_.size()) grow();
    return count_ - 1;
  }
  Vertex size() const { return count_; }

  /// Ends the table. Returns the seats by rank and place, and sets the position of each number.
  std::vector<PetscSFNode> sorted(std::vector<Vertex>& positions) {
    std::vector<Slot> slots = std::exchange(slots_, {});
    std::erase_if(slots, [](const Slot& slot) { return slot.key == unused; });
    std::ranges::sort(slots, {}, &Slot::key);
    std::vector<PetscSFNode> seats(count_);
    positions.resize(count_);
    for (Vertex at = 0; at < count_; ++at) {
      positions[slots[at].number] = at;
      seats[at].rank = static_cast<PetscMPIInt>(slots[at].key >> 32);
      seats[at].index = static_cast<PetscInt>(static_cast<Vertex>(slots[at].key));
    }
    return seats;
  }

 private:
  static constexpr std::uint64_t unused = ~std::uint64_t{0};
  struct Slot {
    std::uint64_t key = unused;
    Vertex number = 0;
  };

  static std::uint64_t key_of(Seat seat) { return (std::uint64_t{seat.rank} << 32) | seat.place; }

  Slot& find(std::uint64_t key) {
    for (std::size_t at = mix(key);; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.key == key || slot.key == unused) return slot;
    }
  }

  void grow() {
    const std::size_t size = std::max<std::size_t>(16, 2 * slots_.size());
    for (const Slot& slot : std::exchange(slots_, large_vector<Slot>(size))) {
      if (slot.key != unused) find(slot.key) = slot;
    }
  }

  std::vector<Slot> slots_;
  Vertex count_ = 0;
};

class Assembly {
 public:
  /// Collective.
  HUNCH_LAZY static std::shared_ptr<const Part> build(std::shared_ptr<Ranks> ranks,
                                                      LooseEdges loose, const Team& team) {
    auto part = std::make_shared<Part>(Part{std::move(ranks), loose.directory, loose.facts});
    Assembly assembly(*part, loose, team);
    const EdgeIndex given = assembly.shuffle(loose);
    assembly.place_ghosts();
    assembly.build_rows();
    assembly.finish(given);
    if (loose.check) loose.check(part->facts);
    return part;
  }

 private:
  /// So many misses of the table of ghosts overlap.
  static constexpr std::size_t entries_ahead = 24;

  /// An arc, on its way to the rank of its row.
  struct Entry {
    Vertex row;
    Seat other;
  };

  Assembly(Part& part, const LooseEdges& loose, const Team& team)
      : part_(part),
        ranks_(*part.ranks),
        facts_(part.facts),
        team_(team),
        weigh_(loose.weigh),
        sends_weights_(facts_.weighted && !weigh_) {}

  /// A block at a time, so that a rank holds each edge about once. Returns how many there were.
  EdgeIndex shuffle(LooseEdges& loose) {
    const std::vector<Seat> seats = seat_vertices(loose, part_);
    const std::size_t steps = ranks_.meet(loose.blocks.size());
    loose.blocks.resize(steps);
    EdgeIndex given = 0;
    for (EdgeBlock& block : loose.blocks) {
      given += block.arcs.size();
      std::vector<std::array<Seat, 2>> ends(block.arcs.size());
      team_.for_each(ends.size(), [&](std::size_t at) {
        ends[at] = {seats[block.arcs[at].source], seats[block.arcs[at].target]};
      });
      out_.push_back(send_arcs(ends, block.weights, 0));
      (facts_.directed ? in_ : out_).push_back(send_arcs(ends, block.weights, 1));
      block = {};
    }
    return ranks_.sum(given);
  }

  /// Each edge goes to the row of its source, if `end` is 0, or else of its target.
  EdgeBlock send_arcs(const std::vector<std::array<Seat, 2>>& ends, const Buffer<double>& weights,
                      std::size_t end) {
    entries_.resize(ranks_.size());
    weights_.resize(ranks_.size());
    for (auto& list : entries_) list.clear();
    for (auto& list : weights_) list.clear();
    const bool skips_loops = end == 1 && !facts_.directed;
    for (std::size_t at = 0; at < ends.size(); ++at) {
      const Seat row = ends[at][end];
      const Seat other = ends[at][1 - end];
      if (skips_loops && row.place == other.place && row.rank == other.rank) continue;
      entries_[row.rank].push_back({row.place, other});
      if (sends_weights_) weights_[row.rank].push_back(weights.empty() ? 1 : weights[at]);
    }
    const Inbox<Entry> inbox = deliver(ranks_, entries_);
    std::size_t size = 0;
    for (const auto list : inbox.from) size += list.size();
    const Vertex own = part_.own_count();
    if (own + std::uint64_t{ghosts_.size()} + size >= max_vertices)
      throw InputError("a rank would have over 2^32 vertices and neighbours; start more ranks");
    EdgeBlock block{Buffer<Arc>(size), Buffer<double>(sends_weights_ ? size : 0)};
    Arc* next = block.arcs.data();
    const std::size_t rank = ranks_.rank();
    for (const auto list : inbox.from) {
      for (std::size_t at = 0; at < list.size(); ++at) {
        if (at + entries_ahead < list.size() && list[at + entries_ahead].other.rank != rank)
          ghosts_.expect(list[at + entries_ahead].other);
        const auto [row, other] = list[at];
        *next++ = {row, other.rank == rank ? other.place : own + ghosts_.number(other)};
      }
    }
    if (!sends_weights_) return block;
    const Inbox<double> sent = deliver(ranks_, weights_);
    double* weight = block.weights.data();
    for (const auto list : sent.from) weight = std::copy(list.begin(), list.end(), weight);
    return block;
  }

  void place_ghosts() {
    entries_ = Mail<Entry>();
    weights_ = Mail<double>();
    std::vector<Vertex> positions;
    const std::vector<PetscSFNode> seats = ghosts_.sorted(positions);
    const Vertex own = part_.own_count();
    part_.ids.resize(std::size_t{own} + seats.size() + 1, no_id);
    const auto halo_of = [&](const std::vector<std::uint8_t>& used) {
      std::vector<PetscInt> ghosts;
      std::vector<PetscSFNode> owners;
      for (std::size_t at = 0; at < seats.size(); ++at) {
        if (used[at] == 0) continue;
        ghosts.push_back(static_cast<PetscInt>(at));
        owners.push_back(seats[at]);
      }
      return std::make_shared<const Halo>(ranks_, own, std::move(ghosts), std::move(owners));
    };
    part_.all_ghosts = halo_of(std::vector<std::uint8_t>(seats.size(), 1));
    const auto renumber = [&](std::vector<EdgeBlock>& blocks) {
      std::vector<std::uint8_t> used(seats.size());
      team_.for_tasks(blocks.size(), [&](std::size_t index, std::size_t /*worker*/) {
        for (Arc& arc : blocks[index].arcs) {
          if (arc.target < own) continue;
          arc.target = own + positions[arc.target - own];
          if (facts_.directed) store(used[arc.target - own], 1);
        }
      });
      return facts_.directed ? halo_of(used) : part_.all_ghosts;
    };
    part_.out.halo = renumber(out_);
    part_.in.halo = renumber(in_);
    part_.all_ghosts->show_all(part_.ids.data());
  }

  HUNCH_LAZY Adjacency rows_of(std::vector<EdgeBlock>& blocks, Side& side) const {
    const auto count = static_cast<Vertex>(part_.ids.size());
    SortedArcs sorted = sort_blocks(blocks, count, true, sends_weights_, {}, team_);
    side.repeats = std::move(sorted.repeats);
    return facts_.weighted && weigh_ ? weighed(sorted.edges) : sorted.edges;
  }

  Adjacency weighed(const Adjacency& edges) const {
    Buffer<std::int32_t> weights(edges.arc_count());
    const auto weigh_row = [&](Vertex vertex) {
      EdgeIndex arc = edges.offset(vertex);
      for (const Vertex other : edges.neighbors(vertex))
        weights[arc++] = weigh_(part_.ids[vertex], part_.ids[other]);
    };
    team_.for_each(part_.own_count(), weigh_row, 1024);
    AdjacencyArrays arrays = arrays_of(edges);
    arrays.weights = SharedArray(std::move(weights));
    return Adjacency(std::move(arrays));
  }

  HUNCH_LAZY void build_rows() {
    GraphParts parts{.directed = facts_.directed, .out = rows_of(out_, part_.out)};
    if (facts_.directed) parts.in = rows_of(in_, part_.in);
    part_.local = Graph(std::move(parts), team_);
  }

  void finish(EdgeIndex given) {
    std::vector<Id> own(part_.own_count());
    for (Vertex index = 0; index < own.size(); ++index) own[index] = part_.ids[part_.places[index]];
    part_.named = only_names(part_.directory.names_of(ranks_, own), part_.own_count());
    facts_.loops = ranks_.sum(part_.local.loop_count());
    const EdgeIndex arcs = ranks_.sum(part_.local.out().arc_count());
    facts_.edges = facts_.directed ? arcs : (arcs + facts_.loops) / 2;
    if (!weigh_) facts_.merged_edges += given - facts_.edges;
  }

  Part& part_;
  Ranks& ranks_;
  Facts& facts_;
  Team team_;
  std::function<std::int32_t(Id, Id)> weigh_;
  bool sends_weights_;
  GhostTable ghosts_;
  Mail<Entry> entries_;
  Mail<double> weights_;
  std::vector<EdgeBlock> out_;
  std::vector<EdgeBlock> in_;
};

}  // namespace hunch::detail::mpi
