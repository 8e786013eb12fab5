// Parses the command line by the grammar, and prints its help.
#include <CLI/CLI.hpp>
#include <string>
#include <variant>
#include <vector>

#include "grammar.hpp"
#include "hunch/io/text/numbers.hpp"
#include "request.hpp"

namespace cli {
namespace {

using hunch::UsageError;
using hunch::detail::is_one_of;

CLI::Option* add_option(CLI::App& command, const Option& option, const Option::Take& take) {
  return command.add_option_function<std::string>(option.name, take, option.help)
      ->type_name(option.value_name);
}

CLI::Option* add_option(CLI::App& command, const Option& option, bool* flag) {
  return command.add_flag(option.name, *flag, option.help);
}

CLI::Option* add_option(CLI::App& command, const Option& option, std::optional<bool>* either) {
  CLI::Option* const first =
      command.add_flag_callback(option.name, [either] { *either = true; }, option.help);
  command.add_flag_callback(option.opposite, [either] { *either = false; })
      ->group(option.group)
      ->excludes(first);
  return first;
}

template <std::copyable T>
CLI::Option* add_option(CLI::App& command, const Option& option, std::vector<T>* list) {
  return command.add_option(option.name, *list, option.help)
      ->delimiter(',')
      ->allow_extra_args(false)
      ->type_name(option.value_name);
}

void add_command(CLI::App& program, const Grammar& grammar) {
  CLI::App& command = *program.add_subcommand(grammar.name, grammar.summary);
  command.footer("Example:\n  hunch " + grammar.name + " " + grammar.example)
      ->group(grammar.command == Command::run ? "Kernels" : "Other commands");
  for (const Option& option : grammar.options) {
    std::visit([&](const auto& target) { return add_option(command, option, target); },
               option.target)
        ->group(option.group)
        ->required(option.required);
  }
}

std::vector<std::string> given_to(const CLI::App& command) {
  std::vector<std::string> names;
  for (const CLI::Option* const option : command.get_options()) {
    if (option->count() > 0) names.push_back(option->get_name());
  }
  return names;
}

/// The other commands still parse, so that the program can say which it has.
void fit_to_ranks(CLI::App& program, Request& request, std::string_view commands) {
  program.name("hunch-mpi");
  program.footer(
      "Examples:\n"
      "  mpirun -n 4 hunch-mpi pagerank web.txt --error 1e-4 --top 10\n"
      "  mpirun -n 4 hunch-mpi wcc 'edges/part-*.gz' -o components.tsv");
  for (CLI::App* const command : program.get_subcommands([](CLI::App*) { return true; })) {
    if (!is_one_of(command->get_name(), commands)) {
      command->group("");
      continue;
    }
    command->footer("");
    command->get_option("GRAPH")->description(
        "A file, a folder of shards or a pattern for them, or a generator such as kron:SCALE");
    command->add_option("SHARDS", request.more_shards, "More shards of the same edge list");
    command
        ->add_option("--partition", request.partition,
                     "Share the vertices out by ptscotch or parmetis, so that fewer edges cross")
        ->type_name("NAME")
        ->group("Running");
    if (CLI::Option* const method = command->get_option_no_throw("--method"))
      method->description("auto (default), exact or sync");
    if (CLI::Option* const queue = command->get_option_no_throw("--queue"))
      queue->description("buckets");
  }
}

}  // namespace

std::optional<Request> parse_arguments(int count, const char* const* arguments,
                                       std::string_view on_ranks) {
  Request request;
  CLI::App program(
      "Say how wrong the answer may be; get it as fast as that allows, with a true statement of "
      "its error.",
      "hunch");
  program.set_version_flag("--version", "hunch " HUNCH_VERSION);
  program.require_subcommand(0, 1);
  for (const std::string& name : command_names()) add_command(program, grammar_of(name, request));
  program.footer(
      "Examples:\n"
      "  hunch pagerank web.txt.gz --error 1e-4 --top 10\n"
      "  hunch sssp roads.gr --source 1 -o distances.tsv\n"
      "  hunch compare pagerank kron:18\n"
      "  hunch pagerank --help");
  if (!on_ranks.empty()) fit_to_ranks(program, request, on_ranks);
  try {
    program.parse(count, arguments);
  } catch (const CLI::Success& done) {
    program.exit(done);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const auto chosen = program.get_subcommands();
    throw UsageError(std::string(error.what()) + "; see " + program.get_name() + " " +
                     (chosen.empty() ? "" : chosen.front()->get_name() + " ") + "--help");
  }
  if (program.get_subcommands().empty())
    throw UsageError("a command is needed, such as pagerank or info; see " + program.get_name() +
                     " --help");
  const CLI::App& command = *program.get_subcommands().front();
  finish_request(grammar_of(command.get_name(), request), given_to(command), request);
  return request;
}

}  // namespace cli
