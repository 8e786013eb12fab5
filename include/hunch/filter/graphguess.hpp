// GraphGuess (Ramezani, Kandemir and Sivasubramaniam): rounds start on a random share of the edges,
// and now and then a superstep visits all of them and keeps those whose influence is high.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/filter/edge_subset.hpp"

namespace hunch {

struct GraphGuess {
  enum class Mode : std::uint8_t {
    adaptive,
    /// The first sample, and no superstep.
    sp,
    /// All the edges from the first superstep on.
    sms,
    /// Beyond the paper: a small change is held back, not lost, so the run reaches the true answer.
    deferred,
  };

  /// The share of the edges in the first sample.
  double sigma = 0.3;
  /// The rounds between two supersteps.
  std::size_t alpha = 4;
  /// The least influence that keeps an edge.
  double theta = 0.005;
  Mode mode = Mode::adaptive;
  /// In place of `theta`: whether to keep an edge, given its influence. Threads call it at once.
  std::function<bool(const Edge&, double)> keep{};

  static constexpr std::string_view name = "graphguess";
  static constexpr bool suits(Traits traits) { return traits.has_influence; }

  bool defers() const { return mode == Mode::deferred; }
  std::string label() const {
    constexpr std::array<const char*, 4> suffixes{"", ":mode=sp", ":mode=sms", ":mode=deferred"};
    return std::string(name) + suffixes[static_cast<std::size_t>(mode)];
  }
  HUNCH_LAZY std::unique_ptr<EdgeFilter> start(const FilterContext& context) const;
};

namespace detail {

HUNCH_LAZY class GuessFilter final : public SubsetFilter {
 public:
  GuessFilter(const FilterContext& context, GraphGuess options)
      : SubsetFilter(context), options_(std::move(options)) {}

  RoundEdges next(EdgeIndex& visited) override {
    if (!started_) for_each_side([&](bool out) { visited += sample(out); });
    started_ = true;
    if (superstep_ && options_.mode == GraphGuess::Mode::sms) return all_edges();
    if (superstep_) {
      for_each_side([&](bool out) { visited += select(out); });
      since_ = 0;
    }
    superstep_ = options_.mode != GraphGuess::Mode::sp && since_++ >= options_.alpha;
    const RoundEdges edges = superstep_ ? all_edges() : chosen_edges();
    dropped_ = dropped_ || !edges.complete;
    return edges;
  }

  bool settled(double change, double tolerance) override {
    if (options_.mode == GraphGuess::Mode::sp) return change <= tolerance;
    if (!superstep_) {
      if (change <= tolerance) since_ = options_.alpha;
      return false;
    }
    if (options_.mode == GraphGuess::Mode::sms || context().monotone ||
        !std::exchange(dropped_, false))
      return false;
    // Each superstep repairs what the dropped edges lost; once that stops shrinking, more gain
    // nothing.
    return change > 0.8 * std::exchange(last_repair_, change);
  }

 private:
  // Both ends of an edge draw the same number.
  EdgeIndex sample(bool out) {
    return keep_flagged(
        out, [&](Vertex vertex, std::span<std::uint8_t> flags, std::size_t /*worker*/) {
          const auto ends = side(out).neighbors(vertex);
          for (std::size_t place = 0; place < ends.size(); ++place) {
            const std::uint64_t pair = (std::uint64_t{std::min(vertex, ends[place])} << 32) |
                                       std::max(vertex, ends[place]);
            flags[place] = Random(context().seed, pair).unit() < options_.sigma ? 1 : 0;
          }
        });
  }

  EdgeIndex select(bool out) {
    PerWorker<std::vector<float>> influences{Team(context().threads)};
    const Adjacency& all = side(out);
    return all.arc_count() +
           keep_flagged(out, [&](Vertex vertex, std::span<std::uint8_t> flags, std::size_t worker) {
             std::vector<float>& influence = influences[worker];
             influence.assign(flags.size(), 1);
             if (context().influence) context().influence(vertex, out, influence);
             for (std::size_t place = 0; place < flags.size(); ++place)
               flags[place] = influence[place] >= options_.theta ? 1 : 0;
             for (std::size_t place = 0; place < flags.size() && options_.keep; ++place) {
               const Vertex other = all.neighbors(vertex)[place];
               const Edge edge{out ? vertex : other, out ? other : vertex,
                               all.weight(all.offset(vertex) + place)};
               flags[place] = options_.keep(edge, influence[place]) ? 1 : 0;
             }
           });
  }

  template <std::invocable<Vertex, std::span<std::uint8_t>, std::size_t> Flag>
  EdgeIndex keep_flagged(bool out, const Flag& flag) {
    const Adjacency& all = side(out);
    flags_.reset(all.arc_count());
    const auto flags_of = [&](Vertex vertex) {
      return std::span(flags_.data() + all.offset(vertex), all.degree(vertex));
    };
    Team(context().threads)
        .for_ranges(all.vertex_count(), sweep_grain(all),
                    [&](Vertex first, Vertex last, std::size_t worker) {
                      for (Vertex vertex = first; vertex < last; ++vertex)
                        flag(vertex, flags_of(vertex), worker);
                    });
    subset(out).pack(
        all, context(),
        [&](Vertex vertex) {
          return static_cast<EdgeIndex>(std::ranges::count(flags_of(vertex), 1));
        },
        [&](Vertex vertex, auto take) {
          const auto flags = flags_of(vertex);
          for (std::size_t place = 0; place < flags.size(); ++place) {
            if (flags[place] != 0) take(place);
          }
        });
    return all.arc_count();
  }

  GraphGuess options_;
  Buffer<std::uint8_t> flags_;
  bool started_ = false;
  bool superstep_ = false;
  bool dropped_ = false;
  std::size_t since_ = 0;
  double last_repair_ = infinity;
};

}  // namespace detail

template <class>
std::unique_ptr<EdgeFilter> GraphGuess::start(const FilterContext& context) const {
  detail::require_range(sigma >= 0 && sigma <= 1, "sigma", sigma, "0 to 1");
  detail::require_range(theta >= 0 && theta <= 1, "theta", theta, "0 to 1");
  detail::require_range(alpha >= 1, "alpha", 0, "1 or more");
  return std::make_unique<detail::GuessFilter<>>(context, *this);
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
