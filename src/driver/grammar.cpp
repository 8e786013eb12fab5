#include "grammar.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "commands.hpp"
#include "hunch/io/text/numbers.hpp"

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
  Options(Grammar& grammar, Request& request) : grammar_(grammar), request_(request) {}

  void graph(const std::string& name = "GRAPH") {
    group_ = "Positionals";
    text(name, "TEXT", request_.graph,
         "A file, - for standard input, or kron:SCALE, uniform:SCALE, web:SCALE, grid:SIDE")
        .required = true;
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
  Option& output(const std::string& help) {
    return text("-o,--output", "FILE", request_.output, help);
  }

  void graph_output() {
    group_ = "Output";
    output("Ends in .hunch, .txt, .el, .wel, .csv, .tsv, .mtx or .graphml, and perhaps .gz")
        .required = true;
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
  Option& text(const std::string& name, const std::string& value_name, Field& field,
               const std::string& help) {
    return add(name, value_name, help, [&field](const std::string& given) { field = given; });
  }

  void flag(const std::string& name, bool& field, const std::string& help) {
    grammar_.options.push_back({name, "", help, group_, &field});
  }

 private:
  Option& add(const std::string& name, const std::string& value_name, const std::string& help,
              Option::Take take) {
    grammar_.options.push_back({name, value_name, help, group_, std::move(take)});
    return grammar_.options.back();
  }

  void either(const std::string& yes, const std::string& no, std::optional<bool>& field,
              const std::string& help) {
    grammar_.options.push_back({yes, "", help, group_, &field, no});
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
    grammar_.options.push_back({name, value_name, help, group_, &field});
  }

  Grammar& grammar_;
  Request& request_;
  std::string group_ = "Positionals";
};

const KernelCommand& find_kernel(const std::string& name) {
  std::vector<std::string> names;
  for (const KernelCommand& kernel : kernel_commands) {
    if (kernel.name == name) return kernel;
    names.emplace_back(kernel.name);
  }
  throw UsageError("there is no kernel " + in_quotes(name) + "; there are " +
                   hunch::detail::listed(names));
}

void add_run_options(Options& options, Request& request, const KernelCommand& kernel) {
  options.graph();
  options.inputs(kernel.inputs);
  options.goals(kernel.error);
  options.answer();
  options.repeat();
  options.text("--trace", "FILE", request.trace,
               "Write the work and the bound or residual, round by round");
  options.reading();
}

void add_any_kernel(Options& options, Request& request) {
  options.text("KERNEL", "", request.kernel, "Any of the kernels").required = true;
  options.graph();
  options.inputs(all_inputs);
  options.goals("see the kernel's help");
}

void add_compare_options(Options& options, Request& request) {
  add_any_kernel(options, request);
  options.repeat();
  options.text("--plot", "FILE.svg", request.plot, "Draw the speed-up against the error");
  options.reading();
}

void add_stream_options(Options& options, Request& request) {
  add_any_kernel(options, request);
  const std::string updates =
      "'+ u v [w]' and '- u v' lines, edges to add, or 'u v time' events; - for standard input";
  options.text("--updates", "FILE", request.updates, updates).required = true;
  options.number<std::size_t>("--batch", "N", request.batch, "The lines in a batch (default 1000)",
                              1);
  options.number<double>("--window", "TIME", request.window,
                         "Remove an edge once its last event is this old");
  options.answer();
  options.reading();
}

void add_reduce_options(Options& options, Request& request) {
  options.graph();
  options.method();
  options.text(
      "--kernel", "K", request.kernel,
      "The kernel to reduce it for (default pagerank, or sssp for methods on weights and paths)");
  options.inputs("--source --target --labels --damping");
  options.graph_output();
  options.text("--map", "FILE", request.map,
               "Where each vertex went (default: the output's name with .map.tsv added)");
  options.reading();
}

void add_info_options(Options& options, Request& /*request*/) {
  options.graph();
  options.reading();
}

void add_convert_options(Options& options, Request& request) {
  options.graph();
  options.graph_output();
  options.flag("--prepare", request.prepare, "Store the packed layout too, in a .hunch file");
  options.reading();
}

void add_generate_options(Options& options, Request& /*request*/) {
  options.graph("SPEC");
  options.graph_output();
}

struct OtherCommand {
  Command command;
  const char* name;
  const char* summary;
  const char* example;
  void (*add_options)(Options&, Request&);
};

constexpr std::array<OtherCommand, 6> other_commands{{
    {Command::compare, "compare", "Run every method that applies: time, work and accuracy",
     "pagerank web.txt.gz --plot trade-off.svg", add_compare_options},
    {Command::stream, "stream", "Answer again after each batch of updates",
     "pagerank web.txt --updates changes.txt --batch 1000 --error 1e-4", add_stream_options},
    {Command::reduce, "reduce", "Write a reduced graph and its vertex map",
     "web.txt.gz --method vcombiner -o small.txt", add_reduce_options},
    {Command::info, "info", "Say what a file holds", "web.txt.gz", add_info_options},
    {Command::convert, "convert", "Write a graph in another format", "web.txt.gz -o web.hunch",
     add_convert_options},
    {Command::generate, "generate", "Write a generated graph", "kron:20 -o kron.wel",
     add_generate_options},
}};

}  // namespace

std::vector<std::string> command_names() {
  std::vector<std::string> names;
  names.reserve(kernel_commands.size() + other_commands.size());
  for (const KernelCommand& kernel : kernel_commands) names.emplace_back(kernel.name);
  for (const OtherCommand& other : other_commands) names.emplace_back(other.name);
  return names;
}

Grammar grammar_of(const std::string& command, Request& request) {
  Grammar grammar;
  Options options(grammar, request);
  for (const OtherCommand& other : other_commands) {
    if (command != other.name) continue;
    grammar = {other.command, command, other.summary, other.example};
    other.add_options(options, request);
    return grammar;
  }
  const KernelCommand& kernel = find_kernel(command);
  grammar = {Command::run, command, std::string(kernel.summary), std::string(kernel.example)};
  add_run_options(options, request, kernel);
  return grammar;
}

void finish_request(const Grammar& grammar, const std::vector<std::string>& given,
                    Request& request) {
  request.command = grammar.command;
  if (request.command == Command::run) request.kernel = grammar.name;
  if (!request.read.weight.empty() && !request.read.weighted) request.read.weighted = true;
  if (request.command == Command::reduce && request.kernel.empty()) {
    const bool on_paths = request.method.find("weights") != std::string::npos ||
                          request.method.find("lossless") != std::string::npos;
    request.kernel = on_paths ? "sssp" : "pagerank";
  }
  if (request.kernel.empty()) return;
  const KernelCommand& kernel = find_kernel(request.kernel);
  for (const std::string& name : given) {
    if (is_one_of(name, all_inputs) && !is_one_of(name, kernel.inputs))
      throw UsageError(name + " does not apply to " + request.kernel);
  }
  if (request.precision && !request.top)
    throw UsageError("--precision needs --top K, the list that it is about");
  if (request.graph == "-" && request.updates == "-")
    throw UsageError("the graph and the updates cannot both come from standard input");
}

}  // namespace cli
