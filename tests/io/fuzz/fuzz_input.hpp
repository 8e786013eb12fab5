// Gives a fuzzer's bytes a path, as the readers take one. Linux only.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <string>

inline std::string path_with(const void* data, std::size_t size) {
  static const int file = memfd_create("input", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) != static_cast<ssize_t>(size))
    std::abort();
  return "/proc/self/fd/" + std::to_string(file);
}

/// A header may truly declare a billion vertices, which is no fault but takes the fuzzer's memory.
inline bool has_long_number(const std::uint8_t* data, std::size_t size) {
  std::size_t digits = 0;
  for (std::size_t at = 0; at < size; ++at) {
    if (data[at] == 0) continue;
    if (data[at] < '0' || data[at] > '9') {
      if (digits > 4 && digits < 11) return true;
      digits = 0;
    } else if (digits > 0 || data[at] != '0') {
      ++digits;
    }
  }
  return digits > 4 && digits < 11;
}
