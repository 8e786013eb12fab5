// The parameters of a method given as text: "keep=0.5,transformations=123".
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/io/text/numbers.hpp"

namespace hunch::detail {

inline std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    const std::size_t end = std::min(text.size(), text.find_first_of(separators));
    parts.emplace_back(trimmed(text.substr(0, end)));
    text.remove_prefix(std::min(text.size(), end + 1));
  }
  return parts;
}

class Parameters {
 public:
  /// From "name" or "name:key=value,key=value".
  HUNCH_LAZY explicit Parameters(std::string_view text) : method_(text.substr(0, text.find(':'))) {
    for (const std::string& pair :
         split(text.substr(std::min(text.size(), method_.size() + 1)), ",:")) {
      const std::size_t equals = pair.find('=');
      std::string key = pair.substr(0, equals);
      std::ranges::replace(key, '_', '-');
      if (equals == std::string::npos || !values_.emplace(key, pair.substr(equals + 1)).second) {
        throw UsageError(printable(method_) + " has the parameter " + in_quotes(pair) +
                         ", expected NAME=VALUE, each name once");
      }
    }
  }

  const std::string& method() const { return method_; }

  /// Takes the parameter if it has just this value.
  HUNCH_COLD bool take_if(const std::string& key, std::string_view value) {
    const auto found = values_.find(key);
    if (found == values_.end() || found->second != value) return false;
    values_.erase(found);
    return true;
  }

  template <Number T>
  Parameters& operator()(const std::string& key, T& field) {
    const auto text = take(key);
    if (!text) return *this;
    if constexpr (std::same_as<T, bool>) {
      if (!is_one_of(*text, "0 1 false true")) refuse(key, *text, "0 or 1");
      field = is_one_of(*text, "1 true");
    } else {
      const auto value = parse_number<T>(*text);
      if (!value) refuse(key, *text, std::integral<T> ? "a whole number, 0 or more" : "a number");
      field = *value;
    }
    return *this;
  }
  template <Number T>
  Parameters& operator()(const std::string& key, std::optional<T>& field) {
    if (values_.contains(key)) return (*this)(key, field.emplace());
    take(key);
    return *this;
  }
  Parameters& operator()(const std::string& key, std::string& field) {
    field = take(key).value_or(field);
    return *this;
  }

  /// The place of the value among `choices`; 0 if it is not given.
  HUNCH_LAZY HUNCH_COLD std::size_t choice(const std::string& key,
                                           const std::vector<std::string>& choices) {
    const std::string text = take(key).value_or(choices.front());
    const auto found = std::ranges::find(choices, text);
    if (found == choices.end()) refuse(key, text, "one of " + listed(choices));
    return static_cast<std::size_t>(found - choices.begin());
  }

  HUNCH_COLD void require_all_read() const {
    if (values_.empty()) return;
    throw UsageError(method_ + " has no parameter " + in_quotes(values_.begin()->first) +
                     (known_.empty() ? " here" : "; it has " + listed(known_)));
  }

 private:
  std::optional<std::string> take(const std::string& key) {
    known_.push_back(key);
    auto entry = values_.extract(key);
    return entry ? std::optional(std::move(entry.mapped())) : std::nullopt;
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& text,
                           const std::string& expected) const {
    throw UsageError(method_ + ":" + key + " is " + in_quotes(text) + ", expected " + expected);
  }

  std::string method_;
  std::map<std::string, std::string> values_;
  std::vector<std::string> known_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
