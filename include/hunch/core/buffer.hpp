// Arrays for graph-sized data: one that is owned, and one that is shared and read-only.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <memory>
#include <new>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/memory.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// A fixed array that starts uninitialised, so that the threads which fill it touch it first.
template <Plain T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : size_(size), capacity_(size) {
    if (size > std::numeric_limits<std::size_t>::max() / 2 / sizeof(T)) throw std::bad_alloc();
    if (size > 0) data_ = static_cast<T*>(allocate_bytes(size * sizeof(T)));
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    Buffer(std::move(other)).swap(*this);
    return *this;
  }
  ~Buffer() {
    if (data_ != nullptr) free_bytes(static_cast<void*>(data_), capacity_ * sizeof(T));
  }

  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }
  /// Drops the tail; its memory is kept.
  void shrink(std::size_t size) { size_ = size; }
  /// Makes room for `size` items. The old contents are lost.
  void reset(std::size_t size) {
    if (size > capacity_) {
      *this = Buffer();
      *this = Buffer(size);
    }
    size_ = size;
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::size_t index) { return data_[index]; }
  const T& operator[](std::size_t index) const { return data_[index]; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

/// A fixed number of items of any type. It compiles in a tenth of the time that a vector does.
template <std::destructible T>
class Slots {
 public:
  explicit Slots(std::size_t size) : items_(new T[size]()), size_(size) {}
  Slots(Slots&& other) noexcept : items_(other.items_), size_(other.size_) {
    other.items_ = nullptr;
  }
  Slots& operator=(Slots&&) = delete;
  ~Slots() { delete[] items_; }

  std::size_t size() const { return size_; }
  T& operator[](std::size_t index) { return items_[index]; }
  const T& operator[](std::size_t index) const { return items_[index]; }

 private:
  T* items_;
  std::size_t size_;
};

/// Zeros. Those of a large buffer cost nothing until they are touched.
template <Number T>
Buffer<T> zeroed(std::size_t size) {
  Buffer<T> items(size);
  if (!comes_zeroed(size * sizeof(T))) std::fill(items.begin(), items.end(), T{0});
  return items;
}

/// Shared ownership of anything. One function for all types spares each its own control block.
HUNCH_APART inline std::shared_ptr<const void> shared_owner(void* item, void (*destroy)(void*)) {
  return {item, destroy};
}
template <std::movable T>
std::shared_ptr<const void> shared_owner(T& item) {
  return shared_owner(new T(std::move(item)), [](void* owned) { delete static_cast<T*>(owned); });
}

/// A read-only array that keeps its owner alive: a buffer, a mapped file, or nothing.
template <Plain T>
class SharedArray {
 public:
  SharedArray() = default;
  explicit SharedArray(std::span<const T> items, std::shared_ptr<const void> owner = nullptr)
      : items_(items), owner_(std::move(owner)) {}
  explicit SharedArray(Buffer<T> buffer) : items_(buffer), owner_(shared_owner(buffer)) {}
  explicit SharedArray(std::vector<T> vector) : items_(vector), owner_(shared_owner(vector)) {}

  std::span<const T> span() const { return items_; }
  std::size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }
  const T* data() const { return items_.data(); }
  const T* begin() const { return items_.data(); }
  const T* end() const { return items_.data() + items_.size(); }
  const T& operator[](std::size_t index) const { return items_[index]; }

 private:
  std::span<const T> items_;
  std::shared_ptr<const void> owner_;
};

template <std::copyable T>
void reserve_large(std::vector<T>& items, std::size_t size) {
  items.reserve(size);
  advise_huge_pages(items.data(), size * sizeof(T));
}

template <std::copyable T>
HUNCH_APART std::vector<T> large_copy(const std::vector<T>& items) {
  std::vector<T> copy;
  reserve_large(copy, items.size());
  copy = items;
  return copy;
}

/// A vector on huge pages, for results that are handed to the caller.
template <std::copyable T>
HUNCH_APART std::vector<T> large_vector(std::size_t size, const T& value = T{}) {
  std::vector<T> items;
  reserve_large(items, size);
  items.assign(size, value);
  return items;
}

}  // namespace hunch::detail
