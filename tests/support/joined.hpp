// Calls one of the programs that Joined.cmake builds as one.
#pragma once

#include <concepts>
#include <string_view>

namespace joined {

/// Whether `path` ends in the whole word `name`.
inline bool is_called(std::string_view path, std::string_view name) {
  if (!path.ends_with(name)) return false;
  path.remove_suffix(name.size());
  return path.empty() || path.back() == '/' || path.back() == '_';
}

template <class Status, class... Arguments>
  requires std::same_as<Status, int> || std::same_as<Status, void>
int call(Status (*program)(Arguments...), [[maybe_unused]] int argc, [[maybe_unused]] char** argv) {
  const auto run = [&] {
    if constexpr (sizeof...(Arguments) == 0) {
      return program();
    } else {
      return program(argc, argv);
    }
  };
  if constexpr (std::same_as<Status, int>) {
    return run();
  } else {
    run();
    return 0;
  }
}

}  // namespace joined
