// All the bytes of an input: mapped where it is a plain file, else read into memory.
#pragma once

#include <algorithm>
#include <cstring>
#include <memory>
#include <span>
#include <utility>

#include "hunch/core/buffer.hpp"
#include "hunch/io/bytes/input.hpp"

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

namespace hunch::detail {

/// The bytes are aligned for any number.
HUNCH_COLD inline SharedArray<char> whole_content(Input& input) {
#if __has_include(<sys/mman.h>)
  if (input.is_plain_file()) {
    const File file = open_for_reading(input.path());
    const off_t end = lseek(fileno(file.get()), 0, SEEK_END);
    const auto size = static_cast<std::size_t>(std::max<off_t>(end, 0));
    void* const start = mmap(nullptr, size, PROT_READ, MAP_SHARED, fileno(file.get()), 0);
    if (start != MAP_FAILED) {
      return SharedArray<char>(
          std::span(static_cast<const char*>(start), size),
          std::shared_ptr<void>(start, [size](void* mapped) { munmap(mapped, size); }));
    }
  }
#endif
  Buffer<char> bytes(transfer_size);
  std::size_t size = 0;
  while (const std::size_t count = input.stream().read(bytes.data() + size, bytes.size() - size)) {
    size += count;
    if (size < bytes.size()) continue;
    require_memory(3.0 * static_cast<double>(size), input.stream().name() + ": unpacking it");
    Buffer<char> larger(2 * size);
    std::memcpy(larger.data(), bytes.data(), size);
    bytes = std::move(larger);
  }
  bytes.shrink(size);
  return SharedArray(std::move(bytes));
}

}  // namespace hunch::detail
