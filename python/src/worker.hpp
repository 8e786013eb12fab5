// Runs work on another thread, while the caller waits without the GIL and listens for Ctrl-C.
// The caller then never owns an OpenMP team either, which would hang it after a fork.
#pragma once

#include <atomic>
#include <concepts>
#include <functional>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

namespace hunch::driver {

struct Watch {
  /// Set once a signal's handler or `poll` has raised. The work is still waited for.
  std::atomic<bool>* cancel = nullptr;
  /// Called now and then with the GIL, and at the end.
  std::function<void()> poll{};
  /// The work cannot be cancelled and owns all that it touches, so Ctrl-C leaves it behind.
  bool may_abandon = false;
};

/// `wait` must not throw.
void without_gil(const std::function<void()>& wait);

/// Call it with the GIL. Throws what the work, a signal's handler or `poll` threw.
void run_on_worker(std::function<void()> work, const Watch& watch);

template <std::invocable Work>
std::invoke_result_t<Work> on_worker(Work work, const Watch& watch = {}) {
  const auto result = std::make_shared<std::optional<std::invoke_result_t<Work>>>();
  run_on_worker([result, work = std::move(work)] { result->emplace(work()); }, watch);
  return std::move(**result);
}

}  // namespace hunch::driver
