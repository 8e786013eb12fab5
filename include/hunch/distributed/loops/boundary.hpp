// The ranks' side of the engine's linear sweeps: which changes of the boundary are sent, and when.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <vector>

#include "hunch/distributed/loops/stage.hpp"

namespace hunch::detail::mpi {

/// While it lives, linear sweeps on the stage exchange through it.
HUNCH_LAZY class HeldBoundary final : public Boundary {
 public:
  /// Collective.
  explicit HeldBoundary(Stage& stage)
      : stage_(stage),
        halo_(stage.sources()),
        changes_(halo_.boundary().size()),
        marked_(zeroed<std::uint8_t>(stage.own_count)) {
    stage.boundary = this;
    const auto size = static_cast<double>(stage.ranks.sum<Id>(halo_.boundary().size()));
    if (size < phased_share * stage.vertex_count) return;
    phases = first_phases.size();
    first_phase = first_phases[stage.ranks.rank() % phases];
  }
  HeldBoundary(const HeldBoundary&) = delete;
  HeldBoundary& operator=(const HeldBoundary&) = delete;
  ~HeldBoundary() { stage_.boundary = nullptr; }

  void clear() override { shown_ = {}; }
  double show(const Shares<float>& shares, double budget, Vertex first, Vertex last) override {
    return send(shares, budget, {first, last});
  }
  double show(const Shares<double>& shares, double budget, Vertex first, Vertex last) override {
    return send(shares, budget, {first, last});
  }

 private:
  /// With this share of the vertices on the boundary, reading them a sweep late would lose the gain
  /// of sweeping in place. A sweep then has phases.
  static constexpr double phased_share = 1.0 / 8;
  /// By rank, so that two neighbours seldom move in the same phase.
  static constexpr std::array<std::size_t, 4> first_phases{0, 2, 1, 3};

  template <std::floating_point Real>
  double send(const Shares<Real> shares, double budget, Places stretch) {
    auto& kept = std::get<Buffer<Real>>(shown_);
    if (kept.empty()) kept = zeroed<Real>(stage_.own_count);
    Real* const shown = kept.data();
    std::uint8_t* const marked = marked_.data();
    double* const changes = changes_.data();
    const Vertex* const boundary = halo_.boundary().data();
    const auto place_of = [&](Vertex vertex) {
      return shares.places == nullptr ? vertex : shares.places[vertex];
    };
    const Places span = positions_in(halo_.boundary(), stretch);
    for (Vertex at = span.first; at < span.last; ++at) {
      const Vertex place = place_of(boundary[at]);
      const double gap = static_cast<double>(shares.own[place]) - shown[boundary[at]];
      changes[at] = std::abs(gap) * std::max<double>(0, shares.spread[place]);
    }
    const double threshold = holding_threshold({changes + span.first, changes + span.last},
                                               budget * halo_.boundary_share());
    double held = 0;
    for (Vertex at = span.first; at < span.last; ++at) {
      const Vertex vertex = boundary[at];
      const bool sends = changes[at] >= threshold && changes[at] > 0;
      marked[vertex] = sends ? 1 : 0;
      held += sends ? 0 : changes[at];
      shown[vertex] = sends ? shares.own[place_of(vertex)] : shown[vertex];
    }
    halo_.show_items({shown, shares.ghosts, sizeof(Real)}, marked, stretch);
    return held;
  }

  Stage& stage_;
  const Halo& halo_;
  /// What the ghosts of each own vertex hold, in the precision of the sweeps.
  std::tuple<Buffer<float>, Buffer<double>> shown_;
  /// For each vertex of the boundary, how far its x has moved from that.
  Buffer<double> changes_;
  Buffer<std::uint8_t> marked_;
};

}  // namespace hunch::detail::mpi
