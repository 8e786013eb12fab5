#include "keywords.hpp"

#include <algorithm>
#include <variant>

#include "grammar.hpp"
#include "hunch/io/text/numbers.hpp"

namespace binding {
namespace {

using hunch::UsageError;
using hunch::detail::in_quotes;
using Words = std::vector<std::string>;

// Python has the results in memory, and brings a stream's updates itself.
bool is_keyword(const cli::Option& option) {
  return option.name.starts_with("--") &&
         !hunch::detail::is_one_of(option.name,
                                   "--json --explain --trace --plot --updates --batch --window");
}

const std::string& only_word(const std::string& name, const Words& words) {
  if (words.size() == 1) return words.front();
  throw UsageError(name + " has " + std::to_string(words.size()) + " values, expected one");
}

bool truth_of(const std::string& name, const Words& words) {
  const std::string& word = only_word(name, words);
  if (word == "True" || word == "False") return word == "True";
  throw UsageError(name + " is " + in_quotes(word) + ", expected True or False");
}

void store(const std::string& name, const Words& words, const cli::Option::Take& take) {
  take(only_word(name, words));
}
void store(const std::string& name, const Words& words, bool* flag) {
  *flag = truth_of(name, words);
}
void store(const std::string& name, const Words& words, std::optional<bool>* either) {
  *either = truth_of(name, words);
}
void store(const std::string& /*name*/, const Words& words, Words* list) { *list = words; }
void store(const std::string& name, const Words& words, std::vector<double>* list) {
  for (const std::string& word : words) {
    const auto number = hunch::detail::parse_number<double>(word);
    if (!number) throw UsageError(name + " has " + in_quotes(word) + ", expected numbers");
    list->push_back(*number);
  }
}

const cli::Option& find_option(const cli::Grammar& grammar, const std::string& keyword) {
  Words known;
  for (const cli::Option& option : grammar.options) {
    if (!is_keyword(option)) continue;
    known.push_back(option.name.substr(2));
    if (known.back() == keyword) return option;
  }
  throw UsageError("there is no option " + in_quotes(keyword) + " here; there are " +
                   hunch::detail::listed(known));
}

}  // namespace

cli::Request request_of(const std::string& command, const std::string& kernel,
                        const std::string& graph, const Keywords& keywords) {
  cli::Request request;
  request.kernel = kernel;
  request.graph = graph;
  const cli::Grammar grammar = cli::grammar_of(command, request);
  Words given;
  for (const auto& keyword : keywords) {
    const cli::Option& option = find_option(grammar, keyword.first);
    std::visit([&](const auto& target) { store(option.name, keyword.second, target); },
               option.target);
    given.push_back(option.name);
  }
  cli::finish_request(grammar, given, request);
  request.json = true;
  // Counting the triangles at each vertex would take away all that an error gains.
  request.returns_values = request.kernel != "triangles" || !request.error;
  return request;
}

std::map<std::string, std::string> spellings() {
  cli::Request unused;
  std::map<std::string, std::string> spelled;
  for (const cli::Option& option : cli::grammar_of("stream", unused).options) {
    if (!is_keyword(option)) continue;
    const std::string keyword = option.name.substr(2) + "=";
    const bool is_flag = std::holds_alternative<bool*>(option.target) || !option.opposite.empty();
    spelled[option.name] = is_flag ? keyword + "True" : keyword;
    if (!option.opposite.empty()) spelled[option.opposite] = keyword + "False";
  }
  return spelled;
}

}  // namespace binding
