// A list of methods that can be picked by name at run time. It holds no policy's code, so whatever
// only uses one need not compile them.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/plan.hpp"
#include "hunch/tune/parameters.hpp"

namespace hunch::detail {

struct Method {
  /// It may end in one parameter that makes it a method of its own.
  std::string name;
  bool is_queue = false;
  bool (*suits)(Traits) = nullptr;
  void (*apply)(Plan&, Parameters&) = nullptr;
  /// The parameters that a comparison tries.
  std::vector<std::string> sweep;
};

struct Catalogue {
  std::vector<Method> methods;

  HUNCH_COLD std::vector<std::string> names(Traits traits, bool queues) const {
    std::vector<std::string> found;
    if (!queues) found.emplace_back("auto");
    for (const Method& method : methods) {
      if (method.is_queue == queues && method.suits(traits)) found.push_back(method.name);
    }
    return found;
  }

  /// Adds methods joined by '+', or one queue, to `plan`.
  HUNCH_LAZY HUNCH_COLD void apply(Plan& plan, std::string_view text, Traits traits,
                                   bool queue) const {
    if (text == "auto" && !queue) return;
    const std::vector<std::string> parts = parts_of(text);
    for (const std::string& part : parts) {
      Parameters given(part);
      const Method* const method = find(given, queue);
      if (method != nullptr && method->suits(traits)) {
        method->apply(plan, given);
        continue;
      }
      const std::string kind = queue ? "queue" : "method";
      const std::vector<std::string> fitting = names(traits, queue);
      throw UsageError((method == nullptr ? "there is no " + kind + " " + in_quotes(given.method())
                                          : "the " + kind + " " + method->name +
                                                " does not apply to this kernel") +
                       (fitting.empty() ? "; it has no priorities, so it takes no queue"
                                        : "; those that apply are " + listed(fitting)));
    }
  }

  /// A '+' before a digit is the sign of an exponent.
  HUNCH_COLD static std::vector<std::string> parts_of(std::string_view text) {
    std::vector<std::string> parts(1);
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (text[at] == '+' && (at + 1 == text.size() || !is_digit(text[at + 1]))) {
        parts.emplace_back();
      } else {
        parts.back() += text[at];
      }
    }
    return parts;
  }

 private:
  HUNCH_LAZY const Method* find(Parameters& given, bool queue) const {
    if (given.method() == "input-reduction") given.take_if("lossless", "0");
    const Method* plain = nullptr;
    for (const Method& method : methods) {
      const std::vector<std::string> words = split(method.name, ":=");
      if (method.is_queue != queue || words[0] != given.method()) continue;
      if (words.size() == 1) plain = &method;
      if (words.size() == 3 && (given.take_if(words[1], words[2]) ||
                                (words[2] == "1" && given.take_if(words[1], "true"))))
        return &method;
    }
    return plain;
  }
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
