#include "arguments.hpp"

#include <getopt.h>

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

#include "grammar.hpp"
#include "hunch/core/errors.hpp"
#include "hunch/io/text/strings.hpp"
#include "terminal.hpp"

namespace hunch::driver {
namespace {

bool is_positional(const Option& option) { return option.name[0] != '-'; }

std::string help_line(const std::string& label, const std::string& text) {
  constexpr std::size_t column = 28;
  const std::string gap = label.size() < column ? std::string(column - label.size(), ' ')
                                                : "\n" + std::string(column + 2, ' ');
  return "  " + label + gap + text + "\n";
}

std::string program_help(const std::string& program, std::string_view on_ranks) {
  std::string kernels;
  std::string others;
  for (const std::string& name : command_names()) {
    Request unused;
    const Grammar grammar = grammar_of(name, unused);
    if (on_ranks.empty() || detail::is_one_of(name, on_ranks))
      (grammar.command == Command::run ? kernels : others) += help_line(name, grammar.summary);
  }
  return "Say how wrong the answer may be; get it as fast as that allows, with a true statement of "
         "its error.\nUsage: " +
         program + " COMMAND [OPTIONS]\n\nOptions:\n" + help_line("-h, --help", "Print this help") +
         help_line("--version", "Print the version") + "\nKernels:\n" + kernels +
         "\nOther commands:\n" + others + "\nExamples:\n" +
         (on_ranks.empty() ? "  hunch pagerank web.txt.gz --error 1e-4 --top 10\n"
                             "  hunch sssp roads.gr --source 1 -o distances.tsv\n"
                             "  hunch compare pagerank kron:18\n"
                             "  hunch pagerank --help\n"
                           : "  mpirun -n 4 hunch-mpi pagerank web.txt --error 1e-4 --top 10\n"
                             "  mpirun -n 4 hunch-mpi wcc 'edges/part-*.gz' -o components.tsv\n");
}

std::string command_help(const std::string& program, const Grammar& grammar) {
  std::string usage = "Usage: " + program + " " + grammar.name + " [OPTIONS]";
  std::vector<std::string> groups{"Positionals", "Kernel"};
  for (const Option& option : grammar.options) {
    if (is_positional(option)) usage += " " + option.name;
    if (std::ranges::count(groups, option.group) == 0) groups.push_back(option.group);
  }
  std::string text = grammar.summary + "\n" + usage + "\n";
  for (const std::string& group : groups) {
    std::string lines;
    for (const Option& option : grammar.options) {
      if (option.group != group) continue;
      std::string label = (option.name == "--output" ? "-o, " : "") + option.name;
      label += option.opposite.empty() ? " " + option.value_name : ", " + option.opposite;
      std::string help = option.help;
      if (option.fallback) help += " (default " + text_of(*option.fallback) + ")";
      lines +=
          help_line(label, option.required && !is_positional(option) ? help + " (required)" : help);
    }
    if (group == "Running") lines += help_line("-h, --help", "Print this help");
    if (!lines.empty()) text.append("\n").append(group).append(":\n").append(lines);
  }
  if (program != "hunch") return text;
  return text + "\nExample:\n  hunch " + grammar.name + " " + grammar.example + "\n";
}

void fit_to_ranks(Grammar& grammar, Request& request) {
  for (Option& option : grammar.options) {
    if (option.name == "--method") option.help = "auto (default), exact or sync";
    if (option.name == "--queue") option.help = "buckets";
    if (option.name == "GRAPH")
      option.help =
          "A file, a folder of shards or a pattern for them, or a generator such as kron:SCALE";
  }
  const auto shards = [&request](const Scalars& given) {
    for (const Scalar& path : given) request.more_shards.push_back(text_of(path));
  };
  grammar.options.push_back({.name = "SHARDS",
                             .type = Type::texts,
                             .help = "More shards of the same edge list",
                             .group = "Positionals",
                             .store = shards});
  grammar.options.push_back(
      {.name = "--partition",
       .type = Type::text,
       .value_name = "NAME",
       .help = "Share the vertices out by ptscotch or parmetis, so that fewer edges cross",
       .group = "Running",
       .store = [&request](const Scalars& given) { request.partition = text_of(given[0]); }});
}

class Parser {
 public:
  Parser(const Grammar& grammar, const std::string& program)
      : grammar_(grammar), advice_("; see " + program + " " + grammar.name + " --help") {}

  /// The first word is the command. Nothing if the help is asked for.
  std::optional<Given> parse(int count, const char* const* words) {
    std::vector<option> known{{"help", no_argument, nullptr, 'h'}};
    for (const Option& one : grammar_.options) {
      const int takes = one.type == Type::flag ? optional_argument : required_argument;
      if (!is_positional(one)) known.push_back({&one.name[2], takes, nullptr, 0});
      if (!one.opposite.empty()) known.push_back({&one.opposite[2], takes, nullptr, 0});
    }
    known.push_back({});
    // "-" leaves the words in their order, so none is written to; ":" leaves the messages to us.
    const auto next = [&] {
      return getopt_long(count, const_cast<char**>(words), "-:ho:", known.data(), nullptr);
    };
    optind = 0;
    for (int at = 1, found = next(); found != -1; at = optind, found = next()) {
      const std::string word = words[at];
      if (found == 'h') return std::nullopt;
      if (found == ':') refuse(word + " needs a value");
      if (found == '?') refuse("there is no option " + detail::in_quotes(word));
      if (found == 1) {
        take_positional(word);
      } else {
        take(found == 'o' ? "--output" : word.substr(0, word.find('=')), optarg);
      }
    }
    for (int at = optind; at < count; ++at) take_positional(words[at]);
    for (const Option& one : grammar_.options) {
      if (one.required && !given_.contains(one.name)) refuse(one.name + " is required");
    }
    return given_;
  }

 private:
  [[noreturn]] void refuse(const std::string& fault) const { throw UsageError(fault + advice_); }

  void take_positional(const std::string& word) {
    for (const Option& one : grammar_.options) {
      if (is_positional(one) && (one.is_list() || !given_.contains(one.name)))
        return given_[one.name].push_back(word);
    }
    refuse("the argument " + detail::in_quotes(word) + " was not expected");
  }

  // It takes no abbreviation, as a later option could change what that means.
  void take(const std::string& name, const char* value) {
    for (const Option& one : grammar_.options) {
      if (name != one.name && name != one.opposite) continue;
      Scalars& values = given_[one.name];
      if (one.type != Type::flag) {
        std::istringstream parts(value);
        for (std::string part; std::getline(parts, part, one.is_list() ? ',' : '\0');) {
          if (!part.empty()) values.emplace_back(part);
        }
        if (values.empty() && one.is_list()) refuse(name + " needs a value");
        if (values.empty()) values.emplace_back(std::string());
        return;
      }
      const bool off = value != nullptr && detail::is_one_of(value, "false False no off 0");
      if (value != nullptr && !off && !detail::is_one_of(value, "true True yes on 1"))
        refuse(name + " is " + detail::in_quotes(value) + ", expected true, false or no value");
      const Scalars meant{(name == one.name) != off};
      if (!one.opposite.empty() && !values.empty() && values != meant)
        refuse(one.name + " excludes " + one.opposite);
      values = meant;
      return;
    }
    refuse("there is no option " + detail::in_quotes(name));
  }

  const Grammar& grammar_;
  std::string advice_;
  Given given_;
};

}  // namespace

std::optional<Request> parse_arguments(int count, const char* const* arguments,
                                       std::string_view on_ranks) {
  const std::string program = on_ranks.empty() ? "hunch" : "hunch-mpi";
  const std::string command = count > 1 ? arguments[1] : "";
  if (detail::is_one_of(command, "-h --help --version")) {
    print(command == "--version" ? "hunch " HUNCH_VERSION "\n" : program_help(program, on_ranks));
    return std::nullopt;
  }
  if (std::ranges::count(command_names(), command) == 0) {
    throw UsageError((count > 1 ? "found " + detail::in_quotes(command) + ", but " : "") +
                     "a command is needed, such as pagerank or info; see " + program + " --help");
  }
  Request request;
  Grammar grammar = grammar_of(command, request);
  // The other commands still parse, so that the program can say which it has.
  if (!on_ranks.empty() && detail::is_one_of(command, on_ranks)) fit_to_ranks(grammar, request);
  const std::optional<Given> given = Parser(grammar, program).parse(count - 1, arguments + 1);
  if (!given) {
    print(command_help(program, grammar));
    return std::nullopt;
  }
  fill_request(grammar, *given, request);
  return request;
}

}  // namespace hunch::driver
