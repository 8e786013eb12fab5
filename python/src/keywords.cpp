#include "keywords.hpp"

#include <algorithm>
#include <array>
#include <string_view>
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

// What NetworkX and igraph call our options.
constexpr std::array<std::array<std::string_view, 2>, 16> foreign_names{{
    {"damping", "alpha"},
    {"error", "tol eps epsilon"},
    {"rounds", "max_iter niter maxiter iterations"},
    {"teleport", "personalization reset"},
    {"source", "reset_vertices vid root"},
    {"weight", "weights distance edge_attr"},
    {"normalize", "normalized"},
    {"samples", "k sample_size"},
    {"sources", "nodes vertices"},
    {"directed", "mode create_using"},
    {"columns", "source target"},
    {"separator", "delimiter sep"},
    {"cutoff", "depth_limit"},
    {"labels", "initial label_name"},
    {"seed", "random_state"},
    {"threads", "n_jobs"},
}};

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
    std::string advice = "there are " + detail::listed(known);
    for (const auto& [ours, theirs] : foreign_names) {
      if (detail::is_one_of(keyword, theirs) && std::ranges::count(known, ours) > 0)
        advice = "Hunch calls it " + detail::in_quotes(ours);
    }
    throw UsageError("there is no option " + detail::in_quotes(keyword) + " here; " + advice);
  }
  fill_request(grammar, given, request);
  return request;
}

std::map<std::string, std::string> inputs_of(const std::string& kernel) {
  constexpr std::array names{"vertex", "vertices", "labels", "weights",
                             "priors", "listed",   "pairs"};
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
