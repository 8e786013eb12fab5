#include "keywords.hpp"

#include <array>
#include <vector>

#include "descriptor.hpp"
#include "grammar.hpp"
#include "hunch/io/text/strings.hpp"

namespace hunch::driver {
namespace {

// Python has the results in memory, and brings a stream's updates itself.
bool is_keyword(const Option& option) {
  return option.name.starts_with("--") &&
         !detail::is_one_of(option.name,
                            "--output --json --explain --trace --plot --updates --batch --window");
}

}  // namespace

Request request_of(const std::string& command, const std::string& kernel, const std::string& graph,
                   const Given& keywords) {
  Request request;
  request.kernel = kernel;
  request.graph = graph;
  request.json = request.returns_values = true;
  const Grammar grammar = grammar_of(command, request);
  Given given;
  for (const auto& [keyword, values] : keywords) {
    given["--" + keyword] = values;
    const Option* const found = find_option(grammar.options, "--" + keyword);
    if (found != nullptr && is_keyword(*found)) continue;
    std::vector<std::string> known;
    for (const Option& option : grammar.options) {
      if (is_keyword(option)) known.push_back(option.name.substr(2));
    }
    throw UsageError("there is no option " + detail::in_quotes(keyword) + " here; there are " +
                     detail::listed(known));
  }
  fill_request(grammar, given, request);
  return request;
}

std::map<std::string, std::string> inputs_of(const std::string& kernel) {
  constexpr std::array names{"vertex", "vertices", "labels", "weights", "priors"};
  std::map<std::string, std::string> inputs;
  for (const Option& option : find_kernel(kernel).options) {
    if (option.type < Type::vertex) continue;
    inputs[option.name.substr(2)] =
        names.at(static_cast<std::size_t>(option.type) - static_cast<std::size_t>(Type::vertex));
  }
  return inputs;
}

std::map<std::string, std::string> spellings() {
  Request unused;
  std::map<std::string, std::string> spelled;
  for (const Option& option : grammar_of("stream", unused).options) {
    if (!is_keyword(option)) continue;
    const std::string keyword = option.name.substr(2) + "=";
    spelled[option.name] = option.type == Type::flag ? keyword + "True" : keyword;
    if (!option.opposite.empty()) spelled[option.opposite] = keyword + "False";
  }
  return spelled;
}

}  // namespace hunch::driver
