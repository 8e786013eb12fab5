// The command line's grammar and its help.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "commands.hpp"
#include "hunch/io/text/numbers.hpp"
#include "request.hpp"

namespace cli {
namespace {

using hunch::UsageError;
using hunch::detail::in_quotes;
using hunch::detail::is_one_of;

constexpr std::string_view all_inputs =
    "--source --cutoff --target --teleport --labels --priors --damping --states --coupling "
    "--samples --harmonic --edges "
    "--sources --normalize --confidence --predecessors --top --precision";

/// Adds options to one subcommand. Numbers are read here, as CLI11 takes "010" for 8 and wraps
/// "-1".
class Options {
 public:
  Options(CLI::App& command, Request& request) : command_(command), request_(request) {}

  void graph(const std::string& name = "GRAPH") {
    command_
        .add_option(
            name, request_.graph,
            "A file, - for standard input, or kron:SCALE, uniform:SCALE, web:SCALE, grid:SIDE")
        ->required();
    group_ = "Running";
    number<int>("--threads", "N", request_.read.threads, "By default, every core", 1);
    number<std::uint64_t>("--seed", "N", request_.seed, "For generators and sampling (default 1)");
    flag("--json", request_.json, "Print JSON, one object on a line, in place of the summary");
  }

  void reading() {
    using hunch::Format;
    hunch::ReadOptions& read = request_.read;
    group_ = "Reading (files are read as they are; these settle doubts)";
    either("--directed", "--undirected", read.directed, "Override the file's direction");
    either("--weighted", "--unweighted", read.weighted,
           "Use the weights, in scores too; or ignore them");
    text("--weight", "NAME", read.weight,
         "The attribute or column of the weights; implies --weighted");
    choice<Format>("--format", read.format, "The format",
                   {{"auto", Format::detect},
                    {"edgelist", Format::edge_list},
                    {"snap", Format::edge_list},
                    {"konect", Format::edge_list},
                    {"csv", Format::edge_list},
                    {"tsv", Format::edge_list},
                    {"el", Format::edge_list},
                    {"wel", Format::edge_list},
                    {"adjacency", Format::adjacency},
                    {"mtx", Format::matrix_market},
                    {"metis", Format::metis},
                    {"dimacs", Format::dimacs},
                    {"pace", Format::dimacs},
                    {"ligra", Format::ligra},
                    {"sg", Format::gap},
                    {"wsg", Format::gap},
                    {"map", Format::moving_ai},
                    {"hunch", Format::hunch},
                    {"graphml", Format::graphml},
                    {"gexf", Format::gexf},
                    {"gml", Format::gml},
                    {"pajek", Format::pajek},
                    {"json", Format::json},
                    {"sif", Format::sif},
                    {"matrix", Format::matrix},
                    {"edge-index", Format::edge_index},
                    {"lgl", Format::lgl}});
    choice<char>("--separator", read.table.separator, "What parts the fields",
                 {{"space", ' '}, {"tab", '\t'}, {"comma", ','}, {"semicolon", ';'}, {"bar", '|'}});
    choice<char>("--decimal", read.table.decimal, "The decimal mark",
                 {{"point", '.'}, {"comma", ','}});
    choice<hunch::Names>("--names", read.names, "What the vertex names are",
                         {{"numbers", hunch::Names::numbers},
                          {"text", hunch::Names::text},
                          {"ids", hunch::Names::ids},
                          {"labels", hunch::Names::labels}});
    either("--header", "--no-header", read.table.header, "Whether the first row names the columns");
    list("--columns", "S,T[,W]", read.columns, "Source, target and weight, by name or number");
    text("--member", "NAME", read.member, "The file to read in an archive");
    text("--coordinates", "FILE", read.coordinates,
         "A DIMACS .co file (default: the one beside the graph)");
  }

  void goals(std::string_view meaning) {
    group_ = "Accuracy and limits";
    number<double>("--error", "E", request_.error,
                   "How wrong the answer may be: " + std::string(meaning));
    number<std::size_t>("--rounds", "N", request_.rounds, "Stop after N rounds");
    number<double>("--deadline", "SECONDS", request_.deadline, "Stop after this long");
    flag("--certify", request_.certify,
         "Spend one more pass to bound an approximate method's error");
    group_ = "Running";
    flag("--deterministic", request_.deterministic, "The same answer on any number of threads");
  }

  void method() {
    group_ = "Running";
    text("--method", "M", request_.method,
         "auto (default), exact, sync, vcombiner:pi=0.4+graphguess, ...; a wrong name lists those "
         "that apply");
  }

  void answer() {
    method();
    text("--queue", "Q", request_.queue, "buckets, snug, multiqueue, stealing, spray or strict");
    group_ = "Output";
    output(
        "Write a value for each vertex; .csv gives CSV, .graphml the graph with them, - standard "
        "output");
    flag("--check", request_.check,
         "Also run the accurate method; report the measured error and the speed-up");
    flag("--explain", request_.explain, "Say why this method was chosen");
  }

  void repeat() {
    number<std::size_t>("--repeat", "N", request_.repeat, "Time N runs and report the median", 1);
  }
  CLI::Option* output(const std::string& help) {
    return text("-o,--output", "FILE", request_.output, help);
  }

  void graph_output() {
    group_ = "Output";
    output("Ends in .hunch, .txt, .el, .wel, .csv, .tsv, .mtx or .graphml, and perhaps .gz")
        ->required();
    text("--to", "FORMAT", request_.output_format, "The format, where the name does not say it");
  }

  void inputs(std::string_view names) {
    group_ = "Kernel";
    const auto has = [&](std::string_view name) { return is_one_of(name, names); };
    if (has("--source"))
      text("--source", "V", request_.source, "The vertex to start from, by its name in the file");
    if (has("--cutoff"))
      number<double>("--cutoff", "D", request_.cutoff, "Leave what is further away unreached");
    if (has("--target")) text("--target", "V", request_.target, "The vertex to reach");
    if (has("--teleport"))
      text("--teleport", "FILE", request_.teleport,
           "'vertex weight' lines to personalise the ranks by");
    if (has("--labels")) text("--labels", "FILE", request_.labels, "'vertex label' lines");
    if (has("--priors")) text("--priors", "FILE", request_.priors, "'vertex p1 ... pk' lines");
    if (has("--damping"))
      number<double>("--damping", "D", request_.damping,
                     "By default 0.85 for pagerank, 0.99 for labelprop, 0.1 for bp");
    if (has("--states"))
      number<std::size_t>("--states", "K", request_.states, "The number of states (default 2)");
    if (has("--coupling"))
      list("--coupling", "C", request_.coupling,
           "How many times likelier neighbours agree (default 1.5), or K*K entries");
    if (has("--samples"))
      number<std::size_t>("--samples", "N", request_.samples, "Take N random sources, and scale",
                          1);
    if (has("--sources"))
      list("--sources", "V,...", request_.sources,
           "Start from these; betweenness then scales its scores");
    if (has("--normalize"))
      flag("--normalize", request_.normalize, "Divide by the number of pairs");
    if (has("--edges")) flag("--edges", request_.edges, "Score the edges; -o writes 'u v score'");
    if (has("--harmonic"))
      flag("--harmonic", request_.harmonic, "Sum the inverses of the distances");
    if (has("--confidence"))
      number<double>("--confidence", "P", request_.confidence,
                     "The chance that the error holds (default 0.95)");
    if (has("--predecessors"))
      flag("--predecessors", request_.predecessors,
           "Also write the vertex before each on its path");
    if (has("--top")) number<std::size_t>("--top", "K", request_.top, "List the best K", 1);
    if (has("--precision"))
      number<double>("--precision", "P", request_.precision,
                     "Run until this share of the top K is certain");
  }

  template <hunch::detail::Number T, std::copyable Field>
  void number(const std::string& name, const std::string& value_name, Field& field,
              const std::string& help, T least = 0) {
    add(name, value_name, help, [&field, name, least](const std::string& given) {
      const auto value = hunch::detail::parse_number<T>(given);
      if (!value || *value < least) {
        throw UsageError(name + " is " + in_quotes(given) + ", expected a " +
                         (std::integral<T> ? "whole " : "") + "number, " +
                         hunch::detail::number_text(static_cast<double>(least)) + " or more");
      }
      const T checked = *value;
      field = checked;
    });
  }

  template <std::copyable Field>
  CLI::Option* text(const std::string& name, const std::string& value_name, Field& field,
                    const std::string& help) {
    return add(name, value_name, help, [&field](const std::string& given) { field = given; });
  }

  void flag(const std::string& name, bool& field, const std::string& help) {
    command_.add_flag(name, field, help)->group(group_);
  }

 private:
  CLI::Option* add(const std::string& name, const std::string& value_name, const std::string& help,
                   const std::function<void(const std::string&)>& take) {
    return command_.add_option_function<std::string>(name, take, help)
        ->type_name(value_name)
        ->group(group_);
  }

  void either(const std::string& yes, const std::string& no, std::optional<bool>& field,
              const std::string& help) {
    CLI::Option* const first =
        command_.add_flag_callback(yes, [&field] { field = true; }, help)->group(group_);
    command_.add_flag_callback(no, [&field] { field = false; })->group(group_)->excludes(first);
  }

  template <std::copyable T, std::copyable Field>
  void choice(const std::string& name, Field& field, const std::string& help,
              const std::vector<std::pair<std::string, T>>& choices) {
    std::vector<std::string> names(choices.size());
    std::ranges::transform(choices, names.begin(), &std::pair<std::string, T>::first);
    std::string listed;
    for (const std::string& word : names) listed += (listed.empty() ? "" : ", ") + word;
    add(name, "WORD", help + ": " + listed,
        [&field, name, choices, listed](const std::string& given) {
          const auto found = std::ranges::find(choices, given, &std::pair<std::string, T>::first);
          if (found == choices.end())
            throw UsageError(name + " is " + in_quotes(given) + ", expected one of " + listed);
          field = found->second;
        });
  }

  template <std::copyable T>
  void list(const std::string& name, const std::string& value_name, std::vector<T>& field,
            const std::string& help) {
    command_.add_option(name, field, help)
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name(value_name)
        ->group(group_);
  }

  CLI::App& command_;
  Request& request_;
  std::string group_;
};

Options add_command(CLI::App& program, Request& request, Command command, const std::string& name,
                    std::string_view summary, const std::string& example) {
  CLI::App* const added = program.add_subcommand(name, std::string(summary));
  added->footer("Example:\n  hunch " + name + " " + example)
      ->group(command == Command::run ? "Kernels" : "Other commands");
  added->callback([&request, command, name] {
    request.command = command;
    if (command == Command::run) request.kernel = name;
  });
  return {*added, request};
}

void add_kernel_commands(CLI::App& program, Request& request) {
  for (const KernelCommand& kernel : kernel_commands) {
    Options options = add_command(program, request, Command::run, std::string(kernel.name),
                                  kernel.summary, std::string(kernel.example));
    options.graph();
    options.inputs(kernel.inputs);
    options.goals(kernel.error);
    options.answer();
    options.repeat();
    options.text("--trace", "FILE", request.trace,
                 "Write the work and the bound or residual, round by round");
    options.reading();
  }
}

void add_other_commands(CLI::App& program, Request& request) {
  const auto with_kernel = [&](Command command, const std::string& name, std::string_view summary,
                               const std::string& example) {
    Options options = add_command(program, request, command, name, summary, example);
    options.text("KERNEL", "", request.kernel, "Any of the kernels")
        ->required()
        ->group("Positionals");
    options.graph();
    options.inputs(all_inputs);
    options.goals("see the kernel's help");
    return options;
  };
  Options compare = with_kernel(Command::compare, "compare",
                                "Run every method that applies: time, work and accuracy",
                                "pagerank web.txt.gz --plot trade-off.svg");
  compare.repeat();
  compare.text("--plot", "FILE.svg", request.plot, "Draw the speed-up against the error");
  compare.reading();

  Options stream =
      with_kernel(Command::stream, "stream", "Answer again after each batch of updates",
                  "pagerank web.txt --updates changes.txt --batch 1000 --error 1e-4");
  stream
      .text(
          "--updates", "FILE", request.updates,
          "'+ u v [w]' and '- u v' lines, edges to add, or 'u v time' events; - for standard input")
      ->required();
  stream.number<std::size_t>("--batch", "N", request.batch, "The lines in a batch (default 1000)",
                             1);
  stream.number<double>("--window", "TIME", request.window,
                        "Remove an edge once its last event is this old");
  stream.answer();
  stream.reading();

  Options reduce = add_command(program, request, Command::reduce, "reduce",
                               "Write a reduced graph and its vertex map",
                               "web.txt.gz --method vcombiner -o small.txt");
  reduce.graph();
  reduce.method();
  reduce.text(
      "--kernel", "K", request.kernel,
      "The kernel to reduce it for (default pagerank, or sssp for methods on weights and paths)");
  reduce.inputs("--source --target --labels --damping");
  reduce.graph_output();
  reduce.text("--map", "FILE", request.map,
              "Where each vertex went (default: the output's name with .map.tsv added)");
  reduce.reading();

  Options info =
      add_command(program, request, Command::info, "info", "Say what a file holds", "web.txt.gz");
  info.graph();
  info.reading();

  Options convert = add_command(program, request, Command::convert, "convert",
                                "Write a graph in another format", "web.txt.gz -o web.hunch");
  convert.graph();
  convert.graph_output();
  convert.flag("--prepare", request.prepare, "Store the packed layout too, in a .hunch file");
  convert.reading();

  Options generate = add_command(program, request, Command::generate, "generate",
                                 "Write a generated graph", "kron:20 -o kron.wel");
  generate.graph("SPEC");
  generate.graph_output();
}

const KernelCommand& find_kernel(const std::string& name) {
  std::vector<std::string> names;
  for (const KernelCommand& kernel : kernel_commands) {
    if (kernel.name == name) return kernel;
    names.emplace_back(kernel.name);
  }
  throw UsageError("there is no kernel " + in_quotes(name) + "; there are " +
                   hunch::detail::listed(names));
}

void check_request(const CLI::App& command, Request& request) {
  if (!request.read.weight.empty() && !request.read.weighted) request.read.weighted = true;
  if (request.command == Command::reduce && request.kernel.empty()) {
    const bool on_paths = request.method.find("weights") != std::string::npos ||
                          request.method.find("lossless") != std::string::npos;
    request.kernel = on_paths ? "sssp" : "pagerank";
  }
  if (request.kernel.empty()) return;
  const KernelCommand& kernel = find_kernel(request.kernel);
  for (const std::string_view input : hunch::detail::words_of(all_inputs)) {
    const CLI::Option* const option = command.get_option_no_throw(std::string(input));
    if (option != nullptr && option->count() > 0 && !is_one_of(input, kernel.inputs))
      throw UsageError(std::string(input) + " does not apply to " + request.kernel);
  }
  if (request.precision && !request.top)
    throw UsageError("--precision needs --top K, the list that it is about");
  if (request.graph == "-" && request.updates == "-")
    throw UsageError("the graph and the updates cannot both come from standard input");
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
  add_kernel_commands(program, request);
  add_other_commands(program, request);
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
  check_request(*program.get_subcommands().front(), request);
  return request;
}

}  // namespace cli
