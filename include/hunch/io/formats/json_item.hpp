// The values of one node or edge in JSON, and which of them name it or its ends.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/text/column_names.hpp"

namespace hunch::detail {

class JsonItem {
 public:
  struct Value {
    std::string key;
    std::string text;
    /// In the item's "data", "attributes" or the like.
    bool is_nested = false;
    bool is_number = false;
  };
  using Ends = std::pair<const Value*, const Value*>;

  void clear() { size_ = 0; }
  std::span<const Value> values() const { return {values_.data(), size_}; }
  Value& last() { return values_[size_ - 1]; }

  HUNCH_APART void add(std::string_view key, std::string_view text, bool is_nested,
                       bool is_number = false) {
    // The strings are kept from item to item, with their room.
    if (size_ == values_.size()) values_.emplace_back();
    Value& value = values_[size_++];
    value.key = key;
    value.text = text;
    value.is_nested = is_nested;
    value.is_number = is_number;
  }

  /// Null if there is none, or it is empty.
  HUNCH_APART const Value* find(std::string_view key, bool is_nested) const {
    for (const Value& value : values()) {
      if (value.is_nested == is_nested && value.key == key && !value.text.empty()) return &value;
    }
    return nullptr;
  }

  /// The text under the earliest of `keys` that the item has.
  HUNCH_LIGHT std::string_view text_of(std::string_view keys, bool is_nested) const {
    while (!keys.empty()) {
      if (const Value* const value = find(take_word(keys), is_nested)) return value->text;
    }
    return {};
  }
  /// The item's own value comes before a nested one.
  HUNCH_LIGHT std::string_view text_of(std::string_view keys) const {
    const std::string_view own = text_of(keys, false);
    return own.empty() ? text_of(keys, true) : own;
  }

  /// `asked` are the user's keys, if any. A whole pair beats lone words, as in a table, and the
  /// item's own values beat nested ones: "source" may also say where an edge's data came from.
  HUNCH_LIGHT Ends ends(const Words& asked) const {
    Ends lone{};
    for (const bool is_nested : {false, true}) {
      std::string_view pairs = "source target Source Target from to src dst u v";
      for (bool more = true; more; more = asked.empty() && !pairs.empty()) {
        const Value* const source = find(asked.empty() ? take_word(pairs) : asked[0], is_nested);
        const Value* const target = find(asked.empty() ? take_word(pairs) : asked[1], is_nested);
        if (source != nullptr && target != nullptr) return {source, target};
        if (lone.first == nullptr) lone.first = source;
        if (lone.second == nullptr) lone.second = target;
      }
      if (lone.first != nullptr && lone.second != nullptr) break;
    }
    return lone;
  }

 private:
  std::vector<Value> values_;
  std::size_t size_ = 0;
};

}  // namespace hunch::detail
