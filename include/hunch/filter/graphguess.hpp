// GraphGuess (Ramezani, Kandemir and Sivasubramaniam): rounds start on a random share of the edges,
// and now and then a superstep visits all of them and keeps those whose influence is high.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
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
  double theta = 0.05;
  Mode mode = Mode::adaptive;
  /// In place of `theta`: whether to keep an edge, given its influence against the finished sum.
  /// Threads call it at once.
  std::function<bool(const Edge&, double)> keep{};
  /// A dropped edge goes on giving what it gave in the last superstep. In the paper it gives
  /// nothing.
  bool carry = true;
  /// Influence is against the sum of the edges so far, as in the paper; else against that of all.
  bool running_sum = true;
  /// A vertex rests until the next superstep unless it changed by this many times the mean change.
  /// By default 60 * theta.
  std::optional<double> epsilon{};

  static constexpr bool has_active_vertices = true;
  static constexpr std::string_view name = "graphguess";
  static constexpr bool suits(Traits traits) { return traits.has_influence; }

  bool defers() const { return mode == Mode::deferred; }
  HUNCH_COLD std::string label() const {
    constexpr std::array<const char*, 4> suffixes{"", ":mode=sp", ":mode=sms", ":mode=deferred"};
    return std::string(name) + suffixes[static_cast<std::size_t>(mode)];
  }
  HUNCH_LAZY std::unique_ptr<EdgeFilter> start(const FilterContext& context) const;
};

namespace detail {

HUNCH_LAZY class GuessFilter final : public SubsetFilter {
 public:
  GuessFilter(const FilterContext& context, GraphGuess options)
      : SubsetFilter(context),
        options_(std::move(options)),
        carries_(options_.carry && options_.mode == Mode::adaptive && !context.monotone &&
                 (context.selects || context.holds_messages)),
        rule_{.theta = options_.theta,
              .epsilon = options_.epsilon.value_or(options_.keep ? 0 : 60 * options_.theta),
              .running = options_.running_sum && !options_.keep,
              .carries = carries_ && context.selects,
              .sigma = options_.sigma,
              .salt = hash(context.seed, 0),
              .keep = options_.keep ? &options_.keep : nullptr} {}

  RoundEdges next(EdgeIndex& visited) override {
    const bool first = !std::exchange(started_, true);
    if (drops_nothing() || (superstep_ && options_.mode == Mode::sms)) return all_edges();
    const bool has_rule = context().selects || context().pushes;
    if (first && !rule_.carries && !context().pushes)
      for_each_side([&](bool out) { visited += sample(out); });
    if (superstep_) {
      if (!has_rule) for_each_side([&](bool out) { visited += select(out); });
      since_ = 0;
      chosen_ = true;
    }
    // What is carried must have been read once, so the round that draws the sample is a full one.
    rule_.draws = first && rule_.carries;
    superstep_ = rule_.draws || (options_.mode != Mode::sp && since_++ >= options_.alpha);
    RoundEdges edges = all_edges();
    if (has_rule && (superstep_ ? options_.mode == Mode::adaptive : chosen_ || context().pushes)) {
      edges.rule = &rule_;
      edges.complete = superstep_;
    } else if (!superstep_) {
      edges = chosen_edges();
      edges.carries = carries_;
    }
    dropped_ = dropped_ || !edges.complete;
    return edges;
  }

  bool settled(double change, double tolerance) override {
    if (drops_nothing()) return false;
    if (options_.mode == Mode::sp) return change <= tolerance;
    if (first_change_ == 0) first_change_ = change;
    if (!superstep_) {
      if (change <= tolerance) since_ = options_.alpha;
      return false;
    }
    if (options_.mode == Mode::sms || context().monotone) return false;
    if (!std::exchange(dropped_, false)) return false;
    // Nothing is lost, so the rounds would go on to the true answer; theta says how near will do.
    if (carries_) return change <= options_.theta / 20 * first_change_ || stall_.after(change) >= 8;
    // Each superstep repairs what the dropped edges lost; once that stops shrinking, more gain
    // nothing.
    return change > 0.8 * std::exchange(last_repair_, change);
  }

 private:
  using Mode = GraphGuess::Mode;

  bool drops_nothing() const {
    return rule_.sigma == 1 && (options_.mode != Mode::adaptive ||
                                (rule_.is_threshold() && rule_.theta == 0 && rule_.epsilon == 0));
  }

  EdgeIndex sample(bool out) {
    return keep_flagged(out,
                        [&](Vertex vertex, std::span<std::uint8_t> flags, std::size_t /*worker*/) {
                          const auto ends = side(out).neighbors(vertex);
                          for (std::size_t place = 0; place < ends.size(); ++place)
                            flags[place] = rule_.is_drawn(vertex, ends[place]) ? 1 : 0;
                        });
  }

  // For a kernel with rounds of its own, which says each edge's share of the finished sum.
  EdgeIndex select(bool out) {
    PerWorker<std::vector<float>> influences{Team(context().threads)};
    const Adjacency& all = side(out);
    const bool runs = rule_.running && context().influence && !context().monotone;
    return all.arc_count() +
           keep_flagged(out, [&](Vertex vertex, std::span<std::uint8_t> flags, std::size_t worker) {
             std::vector<float>& shares = influences[worker];
             shares.assign(flags.size(), 1);
             if (context().influence) context().influence(vertex, out, shares);
             double so_far = 0;
             for (std::size_t place = 0; place < flags.size(); ++place) {
               so_far += shares[place];
               const Vertex other = all.neighbors(vertex)[place];
               const Edge edge{out ? vertex : other, out ? other : vertex,
                               all.weight(all.offset(vertex) + place)};
               flags[place] =
                   rule_.keeps(edge, shares[place] / (runs && so_far > 0 ? so_far : 1)) ? 1 : 0;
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
  bool carries_;
  EdgeRule rule_;
  Buffer<std::uint8_t> flags_;
  /// A superstep has replaced the first sample.
  bool chosen_ = false;
  bool started_ = false;
  bool superstep_ = false;
  bool dropped_ = false;
  std::size_t since_ = 0;
  double last_repair_ = infinity;
  double first_change_ = 0;
  Stall stall_;
};

}  // namespace detail

template <class>
std::unique_ptr<EdgeFilter> GraphGuess::start(const FilterContext& context) const {
  detail::require_range(sigma >= 0 && sigma <= 1, "sigma", sigma, "0 to 1");
  detail::require_range(theta >= 0 && theta <= 1, "theta", theta, "0 to 1");
  detail::require_range(epsilon.value_or(0) >= 0 && epsilon.value_or(0) <= 1e6, "epsilon",
                        epsilon.value_or(0), "0 to 1e6");
  detail::require_range(alpha >= 1, "alpha", 0, "1 or more");
  return std::make_unique<detail::GuessFilter<>>(context, *this);
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
