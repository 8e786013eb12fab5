// What a run returns: the answer, its guarantee, and what it cost.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/types.hpp"

namespace hunch {

/// docs/guarantees.md gives the meaning of each kind, and each kernel's metric.
struct Guarantee {
  enum class Kind : std::uint8_t { none, residual, probabilistic, certified, exact };

  Kind kind = Kind::none;
  std::string metric{};
  /// 0 when exact, and infinite when nothing is promised.
  double bound = infinity;
  /// Below 1 only when probabilistic.
  double confidence = 1;

  static Guarantee exact(std::string metric) { return {Kind::exact, std::move(metric), 0}; }
  static Guarantee certified(std::string metric, double bound) {
    return {Kind::certified, std::move(metric), bound};
  }
  static Guarantee residual(std::string metric, double bound) {
    return {Kind::residual, std::move(metric), bound};
  }
};

inline const char* to_string(Guarantee::Kind kind) {
  switch (kind) {
    case Guarantee::Kind::residual:
      return "residual";
    case Guarantee::Kind::probabilistic:
      return "probabilistic";
    case Guarantee::Kind::certified:
      return "certified";
    case Guarantee::Kind::exact:
      return "exact";
    default:
      return "none";
  }
}

struct Seconds {
  double prepare = 0;
  double compute = 0;
  double finish = 0;

  double run() const { return prepare + compute + finish; }
};

struct GraphSize {
  Vertex vertices = 0;
  EdgeIndex edges = 0;
};

struct TaskCounts {
  std::uint64_t total = 0;
  /// Tasks that were out of date when taken, or whose work a later task did again.
  std::uint64_t wasted = 0;
};

struct Stats {
  /// What ran, as --method spells it.
  std::string method{};
  /// Why, where the library chose it.
  std::string reason{};
  int threads = 1;
  std::size_t rounds = 0;
  /// In every pass: reduction, recovery and certification too.
  EdgeIndex edges_visited = 0;
  Seconds seconds{};
  std::optional<GraphSize> reduced{};
  std::optional<TaskCounts> tasks{};
  std::vector<std::string> notes{};
};

struct Top {
  /// Best first.
  std::vector<Vertex> vertices{};
  /// At least this many of them belong in the true top.
  std::size_t certain = 0;
};

/// The answer of most kernels: a value for each vertex. Others derive from it and add more.
template <std::copyable T>
struct Values {
  using Value = T;
  std::vector<T> values{};
};

template <class A>
concept Answer = std::derived_from<A, Values<typename A::Value>> && std::default_initializable<A>;

/// What Stream::changes() returns: `values[i]` is the new value of `vertices[i]`, which rise.
template <std::copyable T>
struct ChangedValues : Values<T> {
  std::vector<Vertex> vertices{};
};

/// What a kernel's own `solve` returns.
template <Answer A>
struct Solution {
  A answer{};
  Guarantee guarantee{};
  bool converged = true;
};

template <Answer A>
struct Result : A {
  Guarantee guarantee{};
  /// False if a limit ended the run first; the guarantee is then the one reached.
  bool converged = true;
  Stats stats{};
  /// Filled when TopK is given.
  Top top{};

  /// A kernel's answer may gain fields from one release to the next.
  template <Answer Base>
    requires(std::derived_from<A, Base> && !std::same_as<A, Base>)
  operator Result<Base>() const {
    return {static_cast<const Base&>(*this), guarantee, converged, stats, top};
  }
};

}  // namespace hunch
