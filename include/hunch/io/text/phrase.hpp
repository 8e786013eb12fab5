// Messages and notes, given as a list of pieces. Adding up strings at each place would be most of
// the readers' code.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

using Notes = std::vector<std::string>;

/// It refers to its text, so it lasts only for the call that it is written in.
struct Piece {
  enum class Kind : std::uint8_t { literal, text, cited, number, count };

  constexpr Piece(const char* literal) : text(literal), size(0), kind(Kind::literal) {}
  Piece(std::string_view view) : text(view.data()), size(view.size()), kind(Kind::text) {}
  Piece(const std::string& held) : text(held.data()), size(held.size()), kind(Kind::text) {}
  template <std::unsigned_integral Number>
  constexpr Piece(Number number) : text(nullptr), size(number), kind(Kind::number) {}
  constexpr Piece(const char* start, std::uint64_t amount, Kind how)
      : text(start), size(amount), kind(how) {}

  const char* text;
  std::uint64_t size;
  Kind kind;
};

using Phrase = std::initializer_list<Piece>;

/// Text from a file, as in_quotes shows it.
inline Piece cite(std::string_view text) { return {text.data(), text.size(), Piece::Kind::cited}; }
/// "1 edge", "2 edges".
inline Piece count_of(std::uint64_t count, const char* noun) {
  return {noun, count, Piece::Kind::count};
}

HUNCH_COLD inline std::string joined(Phrase pieces) {
  std::string text;
  for (const Piece& piece : pieces) {
    const auto size = static_cast<std::size_t>(piece.size);
    if (piece.kind == Piece::Kind::literal) text += piece.text;
    if (piece.kind == Piece::Kind::text) text.append(piece.text, size);
    if (piece.kind == Piece::Kind::cited) text += in_quotes({piece.text, size});
    if (piece.kind == Piece::Kind::number || piece.kind == Piece::Kind::count)
      text += std::to_string(piece.size);
    if (piece.kind == Piece::Kind::count)
      text.append(" ").append(piece.text).append(size == 1 ? "" : "s");
  }
  return text;
}

HUNCH_COLD inline void add_note(Notes& notes, Phrase note) { notes.push_back(joined(note)); }

[[noreturn]] HUNCH_COLD inline void fail_at(const std::string& file, std::uint64_t line,
                                            Phrase message) {
  throw InputError(file, line, joined(message));
}

}  // namespace hunch::detail
