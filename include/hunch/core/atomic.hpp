// Relaxed access to plain values that threads share.
#pragma once

#include <atomic>

#include "hunch/core/types.hpp"

namespace hunch::detail {

template <class T>
concept LockFree = Plain<T> && std::atomic_ref<T>::is_always_lock_free &&
                   std::atomic_ref<T>::required_alignment <= alignof(T);

template <LockFree T>
[[gnu::always_inline]] inline T load(const T& place) {
  // std::atomic_ref<const T> arrives with C++26.
  return std::atomic_ref<T>(const_cast<T&>(place)).load(std::memory_order_relaxed);
}

template <LockFree T>
[[gnu::always_inline]] inline void store(T& place, std::type_identity_t<T> value) {
  std::atomic_ref<T>(place).store(value, std::memory_order_relaxed);
}

/// On failure, `expected` becomes the value that was found.
template <LockFree T>
[[gnu::always_inline]] inline bool replace(T& place, T& expected, std::type_identity_t<T> value) {
  return std::atomic_ref<T>(place).compare_exchange_strong(expected, value,
                                                           std::memory_order_relaxed);
}

template <LockFree T>
T exchange(T& place, std::type_identity_t<T> value) {
  return std::atomic_ref<T>(place).exchange(value, std::memory_order_relaxed);
}

template <LockFree T>
T fetch_add(T& place, std::type_identity_t<T> amount) {
  return std::atomic_ref<T>(place).fetch_add(amount, std::memory_order_relaxed);
}

template <LockFree T>
T fetch_or(T& place, std::type_identity_t<T> bits) {
  return std::atomic_ref<T>(place).fetch_or(bits, std::memory_order_relaxed);
}

/// Lowers `place` to `value`; true if this call changed it.
template <LockFree T>
[[gnu::always_inline]] inline bool lower(T& place, std::type_identity_t<T> value) {
  for (T seen = load(place); value < seen;) {
    if (replace(place, seen, value)) return true;
  }
  return false;
}

template <LockFree T>
[[gnu::always_inline]] inline void raise_to(T& place, std::type_identity_t<T> value) {
  for (T seen = load(place); seen < value && !replace(place, seen, value);) {
  }
}

}  // namespace hunch::detail
