// Leiden's refinement: within each community, a vertex that is still alone joins the neighbouring
// cluster that gains the most modularity. The clusters are connected, and become the next level's
// vertices, so that a part of a community can later move by itself.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/leiden/moving.hpp"

namespace hunch::detail {

template <Number Sum>
class Refining {
 public:
  Refining(const LeidenLevel& level, std::span<const Vertex> labels, LeidenShared<Sum>& shared)
      : level_(level),
        labels_(labels),
        shared_(shared),
        leaders_(each_alone(level.count())),
        totals_(level.volumes.by(leaders_, level.count())),
        states_(zeroed<std::uint8_t>(level.count())) {}

  /// Each vertex's leader, which is its own.
  HUNCH_APART std::vector<Vertex> run() && {
    const Team& team = team_of(shared_.rounds);
    const BlockOrder order(level_.sides, shared_.random);
    shared_.rounds.count(level_.sides.arc_count());
    if (!shared_.rounds.deterministic()) {
      team.for_ranges(order.size(), order.grain(),
                      [&](std::size_t first, std::size_t last, std::size_t worker) {
                        for (; first < last; ++first) {
                          for (Vertex at = order.first(first); at < order.last(first); ++at)
                            join(at, shared_.sums[worker]);
                        }
                      });
      return std::move(leaders_);
    }
    // Communities do not affect each other, so it is enough that each has one thread.
    Slots<std::vector<Vertex>> parts(team.size());
    for (std::size_t block = 0; block < order.size(); ++block) {
      for (Vertex vertex = order.first(block); vertex < order.last(block); ++vertex)
        parts[((mix(labels_[vertex]) >> 32) * parts.size()) >> 32].push_back(vertex);
    }
    team.for_tasks(parts.size(), [&](std::size_t part, std::size_t worker) {
      for (const Vertex vertex : parts[part]) join(vertex, shared_.sums[worker]);
    });
    return std::move(leaders_);
  }

 private:
  enum State : std::uint8_t { alone, leads, follows };

  HUNCH_APART void join(Vertex vertex, GroupSums<Sum>& sums) {
    if (load(states_[vertex]) != alone) return;
    const Volumes::View totals = totals_.view();
    const Volumes::Pair volume = level_.volumes.view()[vertex];
    const Volumes::Pair scaled{volume.out * shared_.penalty, volume.in * shared_.penalty};
    sums.fit(level_.count());
    sums.add(level_.sides, vertex, [to = leaders_.data()](Vertex at) { return load(to[at]); });
    Vertex chosen = vertex;
    double best = 0;
    sums.drain([&, labels = labels_.data(), own = labels_[vertex]](Vertex leader, Sum sum) {
      const Sum inside = sum * static_cast<Sum>(labels[leader] == own);
      const double score = inside - crossed(scaled, totals[leader]);
      chosen = score > best ? leader : chosen;
      best = std::max(best, score);
    });
    std::uint8_t seen = alone;
    if (chosen == vertex || !replace(states_[vertex], seen, follows)) return;
    // Another thread may just have led the chosen one away.
    if (load(states_[chosen]) != leads && !replace(states_[chosen], seen, leads) && seen != leads)
      return store(states_[vertex], alone);
    store(leaders_[vertex], chosen);
    totals.add(chosen, volume);
  }

  const LeidenLevel& level_;
  std::span<const Vertex> labels_;
  LeidenShared<Sum>& shared_;
  std::vector<Vertex> leaders_;
  Volumes totals_;
  Buffer<std::uint8_t> states_;
};

}  // namespace hunch::detail
