// What a file calls its vertices.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// Whole numbers in rising order, or text. With neither array, vertex v is named first + v.
struct VertexNames {
  std::int64_t first = 0;
  SharedArray<std::int64_t> numbers{};
  /// Vertex v is named text[text_offsets[v], text_offsets[v + 1]), in UTF-8.
  SharedArray<char> text{};
  SharedArray<std::uint64_t> text_offsets{};

  bool is_text() const { return !text_offsets.empty(); }

  std::string_view text_of(Vertex vertex) const {
    return {text.data() + text_offsets[vertex], text.data() + text_offsets[vertex + 1]};
  }
  std::int64_t number_of(Vertex vertex) const {
    return numbers.empty() ? first + vertex : numbers[vertex];
  }
  HUNCH_APART std::string name(Vertex vertex) const {
    return is_text() ? std::string(text_of(vertex)) : std::to_string(number_of(vertex));
  }

  /// Text names are searched one by one: index them to look up many.
  std::optional<Vertex> find(std::string_view name, Vertex count) const {
    if (is_text()) {
      for (Vertex vertex = 0; vertex < count; ++vertex) {
        if (text_of(vertex) == name) return vertex;
      }
      return std::nullopt;
    }
    std::int64_t number = 0;
    const char* const begin = name.data();
    const char* const end = begin + name.size();
    const auto parsed = std::from_chars(begin, end, number);
    if (parsed.ec != std::errc{} || parsed.ptr != end) return std::nullopt;
    return find_number(number, count);
  }

  std::optional<Vertex> find_number(std::int64_t number, Vertex count) const {
    if (numbers.empty()) {
      const auto index = static_cast<std::uint64_t>(number) - static_cast<std::uint64_t>(first);
      if (number < first || index >= count) return std::nullopt;
      return static_cast<Vertex>(index);
    }
    const std::int64_t* const found = std::lower_bound(numbers.begin(), numbers.end(), number);
    if (found == numbers.end() || *found != number) return std::nullopt;
    return static_cast<Vertex>(found - numbers.begin());
  }
};

class TextNamesBuilder {
 public:
  HUNCH_APART void add(std::string_view name) {
    text_ += name;
    const std::uint64_t end = text_.size();
    offsets_.push_back(end);
  }
  HUNCH_COLD VertexNames finish() {
    const auto owner = std::make_shared<TextNamesBuilder>(std::move(*this));
    return {.text = SharedArray<char>({owner->text_.data(), owner->text_.size()}, owner),
            .text_offsets = SharedArray<std::uint64_t>(
                {owner->offsets_.data(), owner->offsets_.size()}, owner)};
  }

 private:
  std::string text_;
  std::vector<std::uint64_t> offsets_{0};
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
