// The share of all wedges that are closed, from a uniform sample of them (Seshadhri, Pinar and
// Kolda, 2013), which grows until the error is met or an exact count would be cheaper.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/engine/triangles/wedges.hpp"

namespace hunch::detail {

class WedgeSample {
 public:
  WedgeSample(const SimpleRows& rows, Rounds& rounds)
      : rows_(rows), rounds_(rounds), totals_(rows.edges().vertex_count()) {
    for (Vertex vertex = 0; vertex < totals_.size(); ++vertex)
      totals_[vertex] = wedges_ += rows.wedges(vertex);
  }

  double wedges() const { return wedges_; }
  double triangles() const { return std::round(wedges_ / 3 * share(tally_.closed)); }
  /// Relative; infinite until enough closed wedges are drawn.
  double bound() const { return bound_; }

  /// With no error, it draws only a few, for the bound of a count that is cut short.
  HUNCH_LAZY HUNCH_COLD void run(double error) {
    const double failure = 1 - plan_of(rounds_).confidence;
    const double aim = error > 0 ? error : 0.1;
    const double wanted_hits = 2 * std::log(2.2 / failure) / (error * error);
    const double reserve = has_limit(rounds_)                   ? 0.125
                           : plan_of(rounds_).cancel != nullptr ? 0.01
                                                                : 0;
    Forecast forecast;
    while (wedges_ > 0 && bound_ > error) {
      const auto drawn = static_cast<double>(tally_.drawn);
      const auto hits = static_cast<double>(tally_.closed);
      const double hopeful =
          drawn == 0 ? 1 : std::min(1.0, (hits + (2 * std::sqrt(hits)) + 2) / drawn);
      const bool pays = std::max(drawn, (wanted_hits / hopeful) - drawn) < exact_cost();
      const double left = (pays ? wanted_hits / std::max(share(tally_.closed), hopeful / 2)
                                : reserve * exact_cost()) -
                          drawn;
      if ((pays ? exact_cost() < 256 : left < 64) || !rounds_.next()) return;
      const double size =
          std::min(std::max({left, drawn / 32, 32.0}),
                   std::clamp(2 * drawn, std::min(4096.0, exact_cost() / 8), 0x1p22));
      draw(static_cast<std::uint64_t>(size));
      const auto [lower, upper] = chance_interval(static_cast<double>(tally_.closed),
                                                  static_cast<double>(tally_.drawn), aim, failure);
      bound_ = Interval{lower * wedges_ / 3, upper * wedges_ / 3}.relative_error(triangles());
      forecast.end(rounds_, size, pays ? std::max(0.0, left - size) : exact_cost(), bound_);
    }
  }

 private:
  static constexpr std::size_t guides = 1 << 14;

  double share(std::uint64_t part) const {
    return static_cast<double>(part) / std::max(1.0, static_cast<double>(tally_.drawn));
  }
  // In draws.
  double exact_cost() const {
    return (static_cast<double>(rows_.edges().arc_count()) / 4) +
           (wedges_ * share(tally_.ordered) / 128);
  }

  // A guide is the centre of the wedge that begins one of many equal stretches.
  void make_guides() {
    const double* const last = std::lower_bound(totals_.begin(), totals_.end(), wedges_);
    const double* place = totals_.data();
    for (std::size_t guide = 0; guide <= guides; ++guide) {
      place = std::upper_bound(place, last, static_cast<double>(guide) / guides * wedges_);
      guides_.push_back(place);
    }
  }

  Vertex centre(double unit) const {
    const auto guide = static_cast<std::size_t>(unit * guides);
    return static_cast<Vertex>(
        std::upper_bound(guides_[guide], guides_[guide + 1], unit * wedges_) - totals_.data());
  }

  HUNCH_LAZY void draw(std::uint64_t size) {
    if (guides_.empty()) make_guides();
    const std::uint64_t before = tally_.drawn;
    tally_ += team_of(rounds_).sum_ranges(
        size, 1024, [&](std::uint64_t first, std::uint64_t last, std::size_t /*worker*/) {
          Random random(rounds_.seed(), before + first);
          WedgeTally tally;
          while (tally.drawn < last - first) {
            std::array<Vertex, WedgeTally::batch> all;
            const std::span centres(
                all.data(), std::min<std::uint64_t>(all.size(), last - first - tally.drawn));
            for (Vertex& vertex : centres) {
              vertex = centre(random.unit());
              prefetch_offset(rows_.edges(), vertex);
            }
            tally += draw_wedges(rows_, centres, random);
          }
          return tally;
        });
    rounds_.count(3 * size);
  }

  const SimpleRows& rows_;
  Rounds& rounds_;
  /// The wedges at each vertex and those before it.
  Buffer<double> totals_;
  std::vector<const double*> guides_;
  double wedges_ = 0;
  WedgeTally tally_;
  double bound_ = infinity;
};

}  // namespace hunch::detail
