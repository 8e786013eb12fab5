// Reads the cells of one column of one Arrow batch, where they lie.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string_view>
#include <type_traits>

#include "interface.hpp"

namespace hunch::driver::arrow {

enum class Kind : std::uint8_t { other, whole, real, text };

inline const Schema& values_of(const Schema& schema) {
  return schema.dictionary == nullptr ? schema : *schema.dictionary;
}

/// A decimal's digits after the point, and its size in bits.
struct Decimal {
  long scale = 0;
  long bits = 128;

  /// From a format such as "d:10,2" or "d:9,0,32".
  explicit Decimal(const char* format) {
    const char* const comma = format[0] == 'd' ? std::strchr(format, ',') : nullptr;
    if (comma == nullptr) return;
    char* end = nullptr;
    scale = std::strtol(comma + 1, &end, 10);
    if (*end == ',') bits = std::strtol(end + 1, nullptr, 10);
  }
};

inline Kind kind_of(const Schema& schema) {
  const std::string_view format = values_of(schema).format;
  const auto is_among = [&](std::string_view letters) {
    return format.size() == 1 && letters.find(format[0]) != std::string_view::npos;
  };
  if (is_among("bcCsSiIlL")) return Kind::whole;
  if (is_among("fg") || (format.starts_with("d:") && Decimal(values_of(schema).format).bits <= 128))
    return Kind::real;
  return is_among("uUzZ") || format == "vu" || format == "vz" ? Kind::text : Kind::other;
}

class Column {
 public:
  /// Its kind must not be Kind::other.
  Column(const Schema& schema, const Chunk& chunk, std::int64_t batch_offset)
      : chunk_(chunk),
        values_(chunk.dictionary == nullptr ? chunk : *chunk.dictionary),
        first_(chunk.offset + batch_offset),
        index_format_(schema.format[0]),
        format_(values_of(schema).format[0]),
        decimal_(values_of(schema).format),
        divisor_(std::pow(10.0, static_cast<double>(decimal_.scale))),
        kind_(kind_of(schema)) {}

  Kind kind() const { return kind_; }

  /// Where the row's value lies, for the calls below; negative if it is null.
  std::int64_t place(std::int64_t row) const {
    const std::int64_t at = first_ + row;
    if (is_null(chunk_, at)) return -1;
    if (&values_ == &chunk_) return at;
    const std::int64_t entry = values_.offset + integer(chunk_, index_format_, at);
    return is_null(values_, entry) ? -1 : entry;
  }

  /// Nothing unless it is a whole number of 64 bits with a sign.
  std::optional<std::int64_t> whole(std::int64_t place) const {
    if (kind_ == Kind::whole) {
      const std::int64_t value = integer(values_, format_, place);
      return format_ == 'L' && value < 0 ? std::nullopt : std::optional(value);
    }
    if (format_ == 'd' && decimal_.scale == 0) {
      const auto [low, high] = digits(place);
      return high == (low < 0 ? -1 : 0) ? std::optional(low) : std::nullopt;
    }
    // A larger float may stand for several names.
    const double value = real(place);
    if (!(std::abs(value) <= (format_ == 'f' ? 0x1p24 : 0x1p53)) || value != std::trunc(value))
      return std::nullopt;
    return static_cast<std::int64_t>(value);
  }

  double real(std::int64_t place) const {
    if (format_ == 'g') return item<double>(values_, place);
    if (format_ == 'f') return item<float>(values_, place);
    if (format_ == 'L') return static_cast<double>(item<std::uint64_t>(values_, place));
    if (format_ != 'd') return static_cast<double>(integer(values_, format_, place));
    const auto [low, high] = digits(place);
    return ((static_cast<double>(high + (low < 0 ? 1 : 0)) * 0x1p64) + static_cast<double>(low)) /
           divisor_;
  }

  std::string_view text(std::int64_t place) const {
    if (format_ == 'v') {
      // A view has four words: the size, and then the text itself or its start, buffer and offset.
      constexpr std::size_t longest_inline = 12;
      const auto size = static_cast<std::size_t>(item<std::int32_t>(values_, 4 * place));
      if (size <= longest_inline) return {bytes(1) + (16 * place) + 4, size};
      const auto buffer = item<std::int32_t>(values_, (4 * place) + 2);
      return {bytes(2 + buffer) + item<std::int32_t>(values_, (4 * place) + 3), size};
    }
    const char offsets = format_ == 'U' || format_ == 'Z' ? 'l' : 'i';
    return {bytes(2) + integer(values_, offsets, place),
            bytes(2) + integer(values_, offsets, place + 1)};
  }

 private:
  struct Digits {
    std::int64_t low;
    std::int64_t high;
  };

  const char* bytes(std::int64_t buffer) const {
    return static_cast<const char*>(values_.buffers[buffer]);
  }

  // A buffer need not be aligned.
  template <class T>
    requires std::is_arithmetic_v<T>
  static T item(const Chunk& chunk, std::int64_t at) {
    T value{};
    std::memcpy(&value, static_cast<const char*>(chunk.buffers[1]) + (sizeof(T) * at), sizeof(T));
    return value;
  }

  static bool bit(const void* bits, std::int64_t at) {
    return ((static_cast<const std::uint8_t*>(bits)[at / 8] >> (at % 8)) & 1) != 0;
  }
  static bool is_null(const Chunk& chunk, std::int64_t at) {
    return chunk.null_count != 0 && chunk.buffers[0] != nullptr && !bit(chunk.buffers[0], at);
  }

  static std::int64_t integer(const Chunk& chunk, char format, std::int64_t at) {
    switch (format) {
      case 'b':
        return bit(chunk.buffers[1], at) ? 1 : 0;
      case 'c':
        return static_cast<std::int16_t>(item<std::int8_t>(chunk, at));
      case 'C':
        return item<std::uint8_t>(chunk, at);
      case 's':
        return item<std::int16_t>(chunk, at);
      case 'S':
        return item<std::uint16_t>(chunk, at);
      case 'i':
        return item<std::int32_t>(chunk, at);
      case 'I':
        return item<std::uint32_t>(chunk, at);
      default:
        return item<std::int64_t>(chunk, at);
    }
  }

  Digits digits(std::int64_t place) const {
    if (decimal_.bits == 128)
      return {integer(values_, 'l', 2 * place), integer(values_, 'l', (2 * place) + 1)};
    const std::int64_t low = integer(values_, decimal_.bits == 32 ? 'i' : 'l', place);
    return {low, low < 0 ? -1 : 0};
  }

  const Chunk& chunk_;
  const Chunk& values_;
  std::int64_t first_;
  char index_format_;
  char format_;
  Decimal decimal_;
  double divisor_;
  Kind kind_;
};

}  // namespace hunch::driver::arrow
