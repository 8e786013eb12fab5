// Belief propagation in place, large changes first (after Elidan et al., 2006). A vertex sends once
// its belief has moved by more than a threshold, which falls whenever few do.
//
// Blocks of vertices take turns, several at a time. A message between two blocks of one turn waits
// for its end, so the answer is the same on any number of threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/kernels/bp/messages.hpp"

namespace hunch::detail {

HUNCH_LAZY class InPlaceBeliefs {
 public:
  InPlaceBeliefs(Messages<>& messages, const PairwiseModel& model, std::span<double> beliefs,
                 Rounds& rounds)
      : messages_(messages),
        edges_(messages.all().in),
        model_(model),
        beliefs_(beliefs),
        rounds_(rounds),
        team_(team_of(rounds)),
        outboxes_(team_),
        unsent_(team_.filled(edges_.vertex_count(), Unsent::unknown)),
        doubt_(team_.filled(edges_.vertex_count(), Unsent::unknown)),
        block_bits_(std::clamp(static_cast<int>(std::bit_width(edges_.vertex_count())) - 9, 4,
                               Sending::most_block_bits)),
        running_(Team::range_count(edges_.vertex_count(), std::size_t{1} << block_bits_)) {}

  /// Returns the residual. Unless the messages are `in_step` with the beliefs, every vertex sends.
  HUNCH_COLD double run(bool in_step) {
    const double goal = rounds_.error();
    if (rounds_.limited()) return messages_.residual(beliefs_.data());
    if (!in_step) std::ranges::fill(beliefs_, 1 / static_cast<double>(model_.states));
    finest_ = Unsent::of(goal / 2);
    threshold_ = std::max(finest_, Unsent::of(0.04));
    for (int misses = 0;; ++misses) {
      const bool settled = settle();
      end_round();
      messages_.believe(messages_.all(), beliefs_.data(), beliefs_.data());
      const double residual = messages_.residual(beliefs_.data(), unsent_.data());
      if (residual <= goal || !settled) return residual;
      if (misses == most_misses) {
        rounds_.note("stopped, as rounding keeps the residual from falling");
        return residual;
      }
      // At first the cause is likely two changes that cancelled in a belief; then many small ones
      // that add up; then rounding.
      if (misses >= 1)
        threshold_ = finest_ = std::max(Unsent::of(4e-15), static_cast<std::uint8_t>(finest_ - 2));
      if (misses >= 2 && messages_.is_compact()) messages_.widen();
      rouse_around(Unsent::of(goal / 2));
    }
  }

 private:
  static constexpr int most_misses = 12;
  /// Vertices that are nearly certain are looked at in one pass of so many.
  static constexpr std::size_t nap = 8;

  /// False if a limit came first, or the beliefs swing for ever.
  bool settle() {
    double largest = 0;
    for (std::size_t napped = 0;;) {
      if (!find_blocks()) {
        if (threshold_ == finest_) return true;
        lower_threshold();
        continue;
      }
      if (passes_ == 0 && !rounds_.next()) return false;
      // A change moves a neighbour's belief in proportion to its doubt.
      const int least_doubt = threshold_ + 1 + Unsent::of(1) - Unsent::of(largest);
      const Tally tally = pass(napped == 0 ? 0 : static_cast<std::uint8_t>(least_doubt));
      largest = tally.largest;
      work_ = tally.edges;
      round_ += tally;
      // A round is as many passes as visit about all the arcs.
      if (++passes_ == 16 || round_.edges >= edges_.arc_count()) end_round();
      if (!makes_progress(napped == 0 ? tally.change : infinity, largest)) return false;
      if (napped == 0 && 16 * work_ < edges_.arc_count() && threshold_ > finest_) {
        lower_threshold();
      } else {
        napped = largest == 0 ? 0 : (napped + 1) % nap;
      }
    }
  }

  void end_round() {
    rounds_.count(round_.edges);
    if (passes_ > 0) rounds_.end(round_.largest);
    round_ = {};
    passes_ = 0;
  }

  /// Damps the messages once the passes have long stopped changing less, and gives up much later.
  HUNCH_COLD bool makes_progress(double change, double largest) {
    const double sweeps =
        static_cast<double>(work_) / static_cast<double>((2 * edges_.arc_count()) + 1);
    stalled_ = stall_.after(change) == 0 ? 0 : stalled_ + std::max(sweeps, 0.05);
    if (stalled_ > 25 && largest > 0 && largest < 1e-5 && messages_.is_compact()) {
      // So small a swing may be the rounding's.
      messages_.widen();
      stall_ = {};
    } else if (stalled_ > 25 && step_ == 1) {
      step_ = 1 - std::max(model_.damping, 0.5);
      rounds_.note("the beliefs were slow to settle, so the messages were damped by 0.5 or more");
      stall_ = {};
    }
    if (stalled_ <= 250 || plan_of(rounds_).rounds) return true;
    rounds_.note("stopped, as the rounds no longer settle");
    return false;
  }

  void lower_threshold() {
    threshold_ = static_cast<std::uint8_t>(std::max<int>(finest_, threshold_ - 6));
    work_ = edges_.arc_count();
    stall_ = {};
  }

  /// Lists the blocks in which some vertex may send.
  bool find_blocks() {
    const std::size_t size = std::size_t{1} << block_bits_;
    const auto mark = [&](std::size_t block) {
      const std::size_t first = block * size;
      std::uint8_t most = 0;
      for (const std::uint8_t unsent :
           std::span(unsent_).subspan(first, std::min(size, unsent_.size() - first)))
        most = std::max(most, unsent);
      running_[block] = most >= threshold_ ? 1 : 0;
    };
    team_.for_each(running_.size(), mark, 512);
    blocks_.clear();
    for (std::size_t block = 0; block < running_.size(); ++block) {
      if (std::exchange(running_[block], 0) != 0) blocks_.push_back(static_cast<Vertex>(block));
    }
    return !blocks_.empty();
  }

  // The blocks are shuffled, so that no two always share a turn and copy each other.
  Tally pass(std::uint8_t least_doubt) {
    for (std::size_t at = blocks_.size(); at > 1; --at)
      std::swap(blocks_[at - 1], blocks_[random_.below(at)]);
    const Sending sending{beliefs_.data(), unsent_.data(), running_.data(), block_bits_,
                          threshold_,      step_,          doubt_.data(),   least_doubt};
    MessageLoops& loops = messages_.loops();
    Tally tally;
    if (work_ < 16384) {
      for (const Vertex block : blocks_) tally += loops.send(sending, block, outboxes_[0]);
      return tally;
    }
    const std::size_t turns = std::clamp<std::size_t>(work_ / 32768, 4, 16);
    for (std::size_t turn = 0; turn < turns; ++turn) {
      const std::span<const Vertex> blocks(blocks_.data() + (blocks_.size() * turn / turns),
                                           blocks_.data() + (blocks_.size() * (turn + 1) / turns));
      for (const Vertex block : blocks) running_[block] = 1;
      tally +=
          team_.sum_ranges(blocks.size(), 1, [&](std::size_t at, std::size_t, std::size_t worker) {
            return loops.send(sending, blocks[at], outboxes_[worker]);
          });
      for (const Vertex block : blocks) running_[block] = 0;
      deliver();
    }
    return tally;
  }

  void deliver() {
    std::size_t waiting = 0;
    for (std::size_t worker = 0; worker < outboxes_.size(); ++worker)
      waiting += outboxes_[worker].arcs.size();
    const auto empty = [&](std::size_t worker) {
      messages_.loops().deliver(outboxes_[worker], unsent_.data());
      outboxes_[worker].arcs.clear();
      outboxes_[worker].messages.clear();
    };
    team_.for_each(outboxes_.size(), empty, waiting < 1024 ? outboxes_.size() : 1);
  }

  /// After a measure: the neighbours of each vertex that it found to change this much send again.
  void rouse_around(std::uint8_t change) {
    const Buffer<Vertex> moving = team_.select(
        edges_.vertex_count(), [&](Vertex vertex) { return unsent_[vertex] >= change; });
    std::fill(unsent_.begin(), unsent_.end(), 0);
    stall_ = {};
    const auto rouse = [&](std::size_t at) {
      for (const Vertex other : edges_.neighbors(moving[at])) {
        store(unsent_[other], Unsent::unknown);
        // No belief is near this.
        store(beliefs_[other * model_.states], -1.0);
      }
    };
    team_.for_each(moving.size(), rouse, 1024);
  }

  Messages<>& messages_;
  const Adjacency& edges_;
  const PairwiseModel& model_;
  /// While the rounds last, those that each vertex last sent from.
  std::span<double> beliefs_;
  Rounds& rounds_;
  Team team_;
  PerWorker<Outbox> outboxes_;
  Buffer<std::uint8_t> unsent_;
  Buffer<std::uint8_t> doubt_;
  int block_bits_;
  std::vector<std::uint8_t> running_;
  std::vector<Vertex> blocks_;
  Random random_{0};
  Tally round_;
  std::size_t passes_ = 0;
  Stall stall_;
  /// The work since the last progress, in sweeps.
  double stalled_ = 0;
  std::uint8_t finest_ = 0;
  /// The arcs that the last pass visited.
  EdgeIndex work_ = 2 * edges_.arc_count();
  double step_ = 1;
  std::uint8_t threshold_ = 0;
};

}  // namespace hunch::detail
