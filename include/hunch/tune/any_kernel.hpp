// A kernel of any type behind one interface, so that streams, comparisons and the programs are
// compiled once for all kernels.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <any>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "hunch/core/metrics.hpp"
#include "hunch/engine/incremental/known_values.hpp"
#include "hunch/engine/incremental/track.hpp"
#include "hunch/tune/run_plan.hpp"

namespace hunch::detail {

/// A Result whose answer is the kernel's own type.
struct AnyResult {
  std::any answer{};
  Guarantee guarantee{};
  bool converged = true;
  Stats stats{};
  Top top{};
};

template <Answer A>
AnyResult untyped(Result<A>&& result) {
  return {static_cast<A&&>(result), std::move(result.guarantee), result.converged,
          std::move(result.stats), std::move(result.top)};
}

template <Answer A>
Result<A> typed(AnyResult&& result) {
  return {std::any_cast<A&&>(std::move(result.answer)), std::move(result.guarantee),
          result.converged, std::move(result.stats), std::move(result.top)};
}

/// An empty std::any stands for an empty answer.
class AnyKernel {
 public:
  explicit AnyKernel(Traits given) : traits(given) {}
  AnyKernel(const AnyKernel&) = delete;
  AnyKernel& operator=(const AnyKernel&) = delete;
  virtual ~AnyKernel() = default;

  const Traits traits;
  virtual Needs needs() const = 0;
  virtual void check(const Graph& graph) const = 0;
  /// The graph as the kernel reads it.
  virtual Graph seen(const Graph& graph, int threads) const = 0;
  virtual AnyResult run(const Graph& graph, const Plan& plan, std::any start,
                        Ledger ledger) const = 0;
  AnyResult run(const Graph& graph, const Plan& plan) const { return run(graph, plan, {}, {}); }
  /// Nothing if the kernel has no `score`.
  virtual std::optional<double> score(const std::any& answer, Vertex vertex) const = 0;

  virtual Accuracy accuracy(const Graph& graph, const std::any& found, const std::any& truth,
                            std::size_t top) const = 0;
  /// The kernel whose answer is the truth, or null if that is this one.
  virtual std::shared_ptr<AnyKernel> reference() const = 0;

  virtual void grow_to(Vertex count) = 0;
  /// Gives a start that has values at least `count` of them, and returns its address.
  virtual void* pad(std::any& start, Vertex count) const = 0;
  /// Whether the kernel has a tracker, which the members below drive.
  virtual bool is_tracking() const = 0;
  virtual void start_tracking(const Graph& graph, const std::any& answer, Rounds& rounds) = 0;
  virtual bool follow(std::span<const EdgeChange> changes, Vertex vertices) = 0;
  /// Whether its tracker is a Repair.
  virtual bool repairs() const = 0;
  /// Nothing if the tracker did not converge. Unless it is to be `whole`, a Repair keeps its answer
  /// to itself, and the result has none.
  virtual std::optional<AnyResult> settle(const Plan& plan, Ledger& ledger, bool whole) = 0;
  /// Returns a start near the last answer.
  virtual std::any stop_tracking() = 0;
  /// Sets what the first changes_in() compares with.
  virtual void remember(const std::any& answer) = 0;
  /// The ChangedValues of the latest answer, against the one that was given here last.
  virtual std::any changes_in(const std::any& answer) = 0;
};

template <Kernel K>
class KernelOf final : public AnyKernel {
  using A = AnswerOf<K>;
  static constexpr bool tracks = Tracks<K>;

 public:
  explicit KernelOf(K&& given) : AnyKernel(traits_of<K>()), kernel(std::move(given)) {}

  K kernel;

  Needs needs() const override { return needs_of(kernel); }
  void check([[maybe_unused]] const Graph& graph) const override {
    if constexpr (HasCheck<K>) kernel.check(graph);
  }
  HUNCH_COLD Graph seen(const Graph& graph, int threads) const override {
    return prepared(kernel, graph, Team(threads));
  }
  HUNCH_COLD AnyResult run(const Graph& graph, const Plan& plan, std::any start,
                           Ledger ledger) const override {
    return untyped(run_plan(graph, kernel, plan, std::move(answer_in(start)), std::move(ledger)));
  }
  std::optional<double> score(const std::any& answer, Vertex vertex) const override {
    if constexpr (HasScore<K>) return kernel.score(answer_in(answer), vertex);
    return std::nullopt;
  }

  Accuracy accuracy(const Graph& graph, const std::any& found, const std::any& truth,
                    std::size_t top) const override {
    if constexpr (HasAccuracy<K, A>)
      return kernel.accuracy(graph, answer_in(found), answer_in(truth), top);
    return {};
  }
  std::shared_ptr<AnyKernel> reference() const override {
    if constexpr (HasReference<K>) return std::make_shared<KernelOf>(kernel.reference());
    return nullptr;
  }

  void grow_to([[maybe_unused]] Vertex count) override {
    if constexpr (HasGrowTo<K>) kernel.grow_to(count);
  }
  HUNCH_COLD void* pad(std::any& start, Vertex count) const override {
    A& answer = answer_in(start);
    if (!answer.values.empty() && answer.values.size() < count) answer.values.resize(count);
    return &answer;
  }
  bool is_tracking() const override { return tracker_ != nullptr; }
  void start_tracking(const Graph& graph, const std::any& answer, Rounds& rounds) override {
    if constexpr (tracks) tracker_ = tracker_for(kernel, graph, answer_in(answer), rounds);
    knows_touched_ = false;
  }
  bool repairs() const override { return Repairs<K>; }
  bool follow(std::span<const EdgeChange> changes, Vertex vertices) override {
    return tracks && tracker_->follow(changes, vertices);
  }
  std::optional<AnyResult> settle(const Plan& plan, Ledger& ledger,
                                  [[maybe_unused]] bool whole) override {
    if constexpr (tracks) {
      Rounds rounds(plan, ledger);
      if constexpr (Repairs<K>) {
        if (!whole && plan.top == 0) {
          std::optional<Guarantee> guarantee = tracker_->repair(rounds);
          if (!guarantee) return std::nullopt;
          ledger.enter(&Seconds::finish);
          AnyResult result = untyped(conclude(kernel, {{}, std::move(*guarantee)}, plan, ledger));
          result.answer.reset();
          return result;
        }
      }
      Solution<A> solution = tracker_->settle(rounds);
      if (!solution.converged && (Repairs<K> || !rounds.limited())) return std::nullopt;
      ledger.enter(&Seconds::finish);
      return untyped(conclude(kernel, std::move(solution), plan, ledger));
    }
    return std::nullopt;
  }
  std::any stop_tracking() override {
    if constexpr (tracks) return std::exchange(tracker_, nullptr)->last();
    return {};
  }
  void remember(const std::any& answer) override {
    known_.values = answer_in(answer).values;
    knows_touched_ = true;
  }
  std::any changes_in(const std::any& answer) override {
    if constexpr (Repairs<K>) {
      if (tracker_) {
        const auto& values = tracker_->answer().values;
        auto changes = std::exchange(knows_touched_, true)
                           ? known_.update(values, tracker_->touched.listed())
                           : known_.update(values);
        tracker_->touched.clear();
        return changes;
      }
    }
    return known_.update(answer_in(answer).values);
  }

 private:
  static const A& answer_in(const std::any& held) { return *std::any_cast<A>(&held); }
  static A& answer_in(std::any& held) {
    return held.has_value() ? *std::any_cast<A>(&held) : held.emplace<A>();
  }

  std::unique_ptr<std::conditional_t<Repairs<K>, Repair<A>, Tracker<A>>> tracker_;
  KnownValues<typename A::Value> known_;
  /// Whether the tracker has listed every vertex whose value may differ from the known one.
  bool knows_touched_ = false;
};

/// Only hunch::compiled defines it.
template <Kernel K>
std::shared_ptr<AnyKernel> any_compiled(K kernel);

template <Kernel K>
std::shared_ptr<AnyKernel> any_kernel(K kernel) {
  if constexpr (IsCompiled<K>) {
    return any_compiled(std::move(kernel));
  } else {
    return std::make_shared<KernelOf<K>>(std::move(kernel));
  }
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
