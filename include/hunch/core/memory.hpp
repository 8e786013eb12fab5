// What the machine offers for large arrays: huge pages, prefetching, and the size of its memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <string>

#include "hunch/core/errors.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/system.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hunch::detail {

inline constexpr std::size_t cache_line = 64;
inline constexpr std::size_t huge_page = std::size_t{1} << 21;

/// Huge pages spare random reads their TLB misses, and first touches most of their faults.
inline void advise_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(start) % huge_page;
  if (bytes < lead + huge_page) return;
  madvise(static_cast<char*>(start) + lead, (bytes - lead) / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

// AddressSanitizer guards only what comes from the allocator.
#if defined(__SANITIZE_ADDRESS__)
#define HUNCH_DETAIL_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HUNCH_DETAIL_SANITIZED
#endif
#endif

#if defined(__linux__) && !defined(HUNCH_DETAIL_SANITIZED)
#define HUNCH_DETAIL_MAP_MEMORY
// Smaller blocks come from the allocator, which spares a later run the page faults.
inline constexpr std::size_t least_mapped_bytes = 2 * huge_page;

/// A tail of half a huge page or more is rounded up: one fault costs less than hundreds.
inline std::size_t mapped_length(std::size_t bytes) {
  const std::size_t unit = bytes % huge_page >= huge_page / 2 ? huge_page : std::size_t{1} << 16;
  return (bytes + unit - 1) / unit * unit;
}
#endif

/// Uninitialised memory, aligned to a cache line. Large blocks return to the system when freed.
HUNCH_APART inline void* allocate_bytes(std::size_t bytes) {
#ifdef HUNCH_DETAIL_MAP_MEMORY
  if (bytes >= least_mapped_bytes) {
    const std::size_t length = mapped_length(bytes);
    void* const mapped = mmap(nullptr, length + huge_page, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    const std::size_t lead = -reinterpret_cast<std::uintptr_t>(mapped) % huge_page;
    char* const start = static_cast<char*>(mapped) + lead;
    if (lead > 0) munmap(mapped, lead);
    munmap(start + length, huge_page - lead);
    advise_huge_pages(start, length);
    return start;
  }
#endif
  return ::operator new(bytes, std::align_val_t{cache_line});
}

inline bool comes_zeroed([[maybe_unused]] std::size_t bytes) {
#ifdef HUNCH_DETAIL_MAP_MEMORY
  return bytes >= least_mapped_bytes;
#else
  return false;
#endif
}

HUNCH_APART inline void free_bytes(void* start, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef HUNCH_DETAIL_MAP_MEMORY
  if (bytes >= least_mapped_bytes) {
    munmap(start, mapped_length(bytes));
    return;
  }
#endif
  ::operator delete(start, std::align_val_t{cache_line});
}

[[gnu::always_inline]] inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
#endif
}

/// Takes the line from other cores ahead of an atomic exchange, which could overlap no such wait.
[[gnu::always_inline]] inline void prefetch_for_writing([[maybe_unused]] const void* address) {
#if defined(__GNUC__) && defined(__x86_64__)
  // The built-in gives this instruction only in a build for a newer processor.
  asm volatile("prefetchw {(%0)|[%0]}" : : "r"(address));
#elif defined(__GNUC__)
  __builtin_prefetch(address, 1);
#endif
}

/// Refuses work that cannot fit, before the system would kill the process for it.
HUNCH_COLD inline void require_memory(double bytes, const std::string& what) {
  const auto available = static_cast<double>(available_memory());
  if (bytes <= available) return;
  constexpr double gibibyte = 1 << 30;
  throw InputError(what + " needs about " + rounded_text(bytes / gibibyte) +
                   " GiB of memory, and this process may use " +
                   rounded_text(available / gibibyte));
}

}  // namespace hunch::detail
