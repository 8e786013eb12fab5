// A borrowed callable. It lets a loop be compiled once for all its callers, and allocates nothing.
#pragma once

#include <concepts>
#include <type_traits>

namespace hunch::detail {

/// The callable must outlive it, so it serves as a parameter and not as a member.
template <class Result, class... Arguments>
class Callback {
 public:
  template <std::invocable<Arguments...> Body>
    requires(!std::same_as<Body, Callback>)
  Callback(const Body& body)
      : body_(&body), call_([](const void* erased, Arguments... arguments) -> Result {
          return (*static_cast<const Body*>(erased))(arguments...);
        }) {}

  Result operator()(Arguments... arguments) const { return call_(body_, arguments...); }

 private:
  const void* body_;
  Result (*call_)(const void*, Arguments...);
};

}  // namespace hunch::detail
