// Numbers as files spell them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "hunch/core/errors.hpp"
#include "hunch/core/types.hpp"
#include "hunch/io/text/phrase.hpp"
#include "hunch/io/text/real.hpp"

namespace hunch::detail {

/// The whole of `text` as a finite number in C's notation.
template <Number T>
std::optional<T> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  if constexpr (std::floating_point<T>) {
    return parse_real(text);
  } else {
    T value{};
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
    if (parsed.ec != std::errc{} || parsed.ptr != text.data() + text.size()) return std::nullopt;
    return value;
  }
}

/// A whole number with no other spelling: not "007", "+7" or "-0".
HUNCH_APART inline std::optional<std::int64_t> parse_plain_integer(std::string_view text) {
  if (text.starts_with('+') || text.starts_with("-0") ||
      (text.starts_with('0') && text.size() > 1)) {
    return std::nullopt;
  }
  return parse_number<std::int64_t>(text);
}

/// Also "7.0" and "7e0", as spreadsheets and NumPy write ids, while a double holds them exactly.
HUNCH_APART inline std::optional<std::int64_t> whole_number(std::string_view name) {
  if (const auto number = parse_number<std::int64_t>(name)) return number;
  const auto real = parse_number<double>(name);
  if (!real || std::abs(*real) >= 0x1p53 || *real != std::trunc(*real)) return std::nullopt;
  return static_cast<std::int64_t>(*real);
}

/// Reads up to 9 digits with no leading zero and moves `at` past them; else false. It may look
/// 16 bytes ahead.
inline bool take_small_integer(const char*& at, std::uint32_t& value) {
  if constexpr (std::endian::native != std::endian::little) return false;
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, at, sizeof bytes);
  bytes ^= 0x3030303030303030ULL;
  const std::uint64_t others = ((bytes + 0x7676767676767676ULL) | bytes) & 0x8080808080808080ULL;
  const int length = std::countr_zero(others) / 8;
  if (length == 0 || (length > 1 && *at == '0')) return false;
  // Joins neighbouring digits into pairs, fours, and then all eight.
  bytes <<= 64 - (8 * length);
  bytes = ((bytes * 10) + (bytes >> 8)) & 0x00ff00ff00ff00ffULL;
  bytes = ((bytes * 100) + (bytes >> 16)) & 0x0000ffff0000ffffULL;
  value = static_cast<std::uint32_t>((bytes * 10000) + (bytes >> 32));
  at += length;
  if (length == 8 && is_digit(*at)) value = (10 * value) + static_cast<std::uint32_t>(*at++ - '0');
  return true;
}

/// Reads two such numbers around one byte, `gap`, if they end within 16 bytes; else false. Neither
/// waits for the other, so this is faster. It may look 17 bytes ahead.
[[gnu::always_inline]] inline bool take_short_pair([[maybe_unused]] const char*& at,
                                                   [[maybe_unused]] std::uint32_t& first,
                                                   [[maybe_unused]] char& gap,
                                                   [[maybe_unused]] std::uint32_t& second) {
#ifdef __SSE2__
  // NOLINTBEGIN(portability-simd-intrinsics)
  const __m128i text = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
  const auto others = static_cast<unsigned>(_mm_movemask_epi8(
      _mm_cmpgt_epi8(_mm_add_epi8(text, _mm_set1_epi8(128 - '0')), _mm_set1_epi8(9 - 128))));
  const unsigned later = others & (others - 1);
  if (later == 0) return false;
  const auto length = static_cast<unsigned>(std::countr_zero(others));
  const auto end = static_cast<unsigned>(std::countr_zero(later));
  const unsigned next_length = end - length - 1;
  if (((length - 1) | (next_length - 1)) >= 8 || (*at == '0' && length > 1) ||
      (at[length + 1] == '0' && next_length > 1))
    return false;
  const auto aligned = [](const char* digits, unsigned count) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, digits, sizeof bytes);
    return std::bit_cast<std::int64_t>(bytes << (64 - (8 * count)));
  };
  __m128i sums =
      _mm_and_si128(_mm_set_epi64x(aligned(at + length + 1, next_length), aligned(at, length)),
                    _mm_set1_epi8(15));
  sums = _mm_srli_epi16(_mm_mullo_epi16(sums, _mm_set1_epi16((10 << 8) + 1)), 8);
  sums = _mm_madd_epi16(sums, _mm_set1_epi32((1 << 16) + 100));
  sums = _mm_madd_epi16(_mm_packs_epi32(sums, sums), _mm_set1_epi32((1 << 16) + 10000));
  first = static_cast<std::uint32_t>(_mm_cvtsi128_si32(sums));
  second = static_cast<std::uint32_t>(_mm_cvtsi128_si32(_mm_srli_epi64(sums, 32)));
  // NOLINTEND(portability-simd-intrinsics)
  gap = at[length];
  at += end;
  return true;
#else
  return false;
#endif
}

template <Number T>
void append_number(std::string& text, T value) {
  std::array<char, 32> digits{};
  char* const start = digits.data();
  if constexpr (std::floating_point<T>) {
    // "100000", not "1e+05": other tools read whole weights as integers.
    if (is_finite(value) && std::abs(value) < 0x1p53 && value == std::trunc(value)) {
      append_number(text, static_cast<std::int64_t>(value));
      return;
    }
  }
  text.append(start, std::to_chars(start, start + digits.size(), value).ptr);
}

/// Reads decimals with a point or a comma, and then checks that the file was not ambiguous.
class DecimalReader {
 public:
  DecimalReader() = default;
  explicit DecimalReader(std::optional<char> mark) : mark_(mark) {}

  HUNCH_APART std::optional<double> parse(std::string_view text, std::uint64_t line) {
    if (mark_ == '.' || (mark_ != ',' && seen_[0].certain) || text.find('.') == std::string::npos) {
      if (const auto number = parse_number<double>(text)) return number;
    }
    const char first = text.empty() ? 'x' : text.front();
    if (first > '9' && first < 0x7f) return std::nullopt;
    return parse_marked(text, line);
  }

  /// Takes in what a reader of later lines saw.
  HUNCH_COLD void absorb(const DecimalReader& later) {
    for (std::size_t mark = 0; mark < seen_.size(); ++mark) {
      if (seen_[mark].line == 0) seen_[mark] = later.seen_[mark];
      seen_[mark].certain = seen_[mark].certain || later.seen_[mark].certain;
    }
  }

  /// Files with semicolons come from places that write a decimal comma; others do not.
  HUNCH_COLD void check(const std::string& file, char separator) const {
    const Sighting& usual = seen_[separator == ';' ? 1 : 0];
    const Sighting& unusual = seen_[separator == ';' ? 0 : 1];
    if (mark_ || unusual.line == 0 || (unusual.certain && usual.line == 0)) return;
    const char* const advice = "; say --decimal point or --decimal comma";
    if (usual.line == 0) {
      fail_at(file, unusual.line,
              {cite(unusual.text), " may have a decimal mark or a thousands separator", advice});
    }
    fail_at(file, unusual.line,
            {cite(unusual.text), " and ", cite(usual.text), " on line ", usual.line,
             " use different marks", advice});
  }

 private:
  static constexpr std::string_view minus_sign = "\xe2\x88\x92";

  struct Sighting {
    std::uint64_t line = 0;
    std::string text;
    bool certain = false;
  };

  HUNCH_APART std::optional<double> parse_marked(std::string_view text, std::uint64_t line) {
    const bool has_minus = text.starts_with(minus_sign);
    std::string plain(has_minus ? 1 : 0, '-');
    plain += text.substr(has_minus ? minus_sign.size() : 0);
    const std::size_t last = plain.find_last_of(".,");
    if (last == std::string::npos) return parse_number<double>(plain);
    const bool repeated = plain.find(plain[last]) != last;
    const char mark = mark_.value_or(repeated ? other(plain[last]) : plain[last]);
    const std::string_view whole = std::string_view(plain).substr(0, plain.find(mark));
    const bool grouped = whole.find(other(mark)) != std::string_view::npos;
    if (grouped && !is_grouped(whole, other(mark))) return std::nullopt;
    if (plain.find(other(mark), whole.size()) != std::string::npos) return std::nullopt;
    Sighting& seen = seen_[mark == ',' ? 1 : 0];
    if (seen.line == 0) {
      seen.line = line;
      seen.text = text;
    }
    seen.certain = seen.certain || grouped || !is_grouped(plain, mark);
    std::size_t size = 0;
    for (const char letter : plain) {
      if (letter != other(mark)) plain[size++] = letter == ',' ? '.' : letter;
    }
    return parse_number<double>({plain.data(), size});
  }

  static char other(char mark) { return mark == ',' ? '.' : ','; }

  // Whether `text` reads as thousands: 1,234 or 12,345,678.
  static bool is_grouped(std::string_view text, char mark) {
    if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
    if (text.size() < 5 || text.size() % 4 == 0 || text.front() == '0') return false;
    for (std::size_t at = 0; at < text.size(); ++at) {
      if ((text.size() - at) % 4 == 0 ? text[at] != mark : !is_digit(text[at])) return false;
    }
    return true;
  }

  std::optional<char> mark_;
  std::array<Sighting, 2> seen_;
};

HUNCH_APART inline bool is_number(std::string_view text) {
  return DecimalReader().parse(text, 1).has_value();
}

}  // namespace hunch::detail
