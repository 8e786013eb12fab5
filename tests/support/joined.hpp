// Calls one of the programs that Joined.cmake builds as one.
#pragma once

#include <concepts>
#include <string_view>

namespace joined {

/// An example may also be called without its prefix, as the manual does.
inline bool is_called(std::string_view path, std::string_view link) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  return link == name || (link.starts_with("example_") && link.substr(link.find('_') + 1) == name);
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
