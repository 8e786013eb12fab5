// What a JSON parser reports, and to whom.
#pragma once

#include <cstdint>
#include <string_view>

namespace hunch::detail {

enum class JsonEvent : std::uint8_t { object, array, close, key, null, number, text };

class JsonListener {
 public:
  /// `true` and `false` come as text.
  virtual void follow(JsonEvent event, std::string_view text) = 0;
  /// It throws. `reason` is the parser's, or empty if the text ended early.
  virtual void refuse(std::string_view reason) = 0;

 protected:
  ~JsonListener() = default;
};

}  // namespace hunch::detail
