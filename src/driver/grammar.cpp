#include "grammar.hpp"

#include <array>
#include <limits>
#include <utility>

#include "descriptor.hpp"
#include "hunch/io/text/strings.hpp"

namespace hunch::driver {
namespace {

/// Adds options to one command.
class Options {
 public:
  Options(Grammar& grammar, Request& request) : grammar_(grammar), request_(request) {}

  void graph(const char* name = "GRAPH") {
    group_ = "Positionals";
    text(name, "", request_.graph,
         "A file, - for standard input, or kron:SCALE, uniform:SCALE, web:SCALE, grid:SIDE")
        .required = true;
    group_ = "Running";
    number<int>("--threads", "N", request_.read.threads, "By default, every core", 1);
    number<std::uint64_t>("--seed", "N", request_.seed, "For generators and sampling (default 1)");
    flag("--json", request_.json, "Print JSON, one object on a line, in place of the summary");
  }

  void reading() {
    ReadOptions& read = request_.read;
    group_ = "Reading (files are read as they are; these settle doubts)";
    flag("--directed", read.directed, "Override the file's direction").opposite = "--undirected";
    flag("--weighted", read.weighted, "Use the weights, in scores too; or ignore them").opposite =
        "--unweighted";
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
    choice<Names>("--names", read.names, "What the vertex names are",
                  {{"numbers", Names::numbers},
                   {"text", Names::text},
                   {"ids", Names::ids},
                   {"labels", Names::labels}});
    flag("--header", read.table.header, "Whether the first row names the columns").opposite =
        "--no-header";
    add("--columns", Type::texts, "S,T[,W]", "Source, target and weight, by name or number",
        [&read](const Scalars& given) {
          for (const Scalar& column : given) read.columns.push_back(text_of(column));
        });
    text("--member", "NAME", read.member,
         "The file in an archive, or the network in a Pajek project");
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
    return text("--output", "FILE", request_.output, help);
  }

  void graph_output() {
    group_ = "Output";
    output("Ends in .hunch, .txt, .el, .wel, .csv, .tsv, .mtx or .graphml, and perhaps .gz")
        .required = true;
    text("--to", "FORMAT", request_.output_format, "The format, where the name does not say it");
  }

  /// Those of every kernel, for a command that takes any. fill_request() picks the one that
  /// applies.
  void of_all_kernels() {
    for (const Descriptor& kernel : all_kernels()) {
      for (const Option& option : kernel.options) {
        if (find_option(grammar_.options, option.name) != nullptr) continue;
        std::vector<std::string> takers;
        for (const Descriptor& other : all_kernels()) {
          if (find_option(other.options, option.name) != nullptr) takers.push_back(other.name);
        }
        grammar_.options.push_back({option.name, option.type, option.value_name,
                                    "See the help of " + detail::listed(takers)});
      }
    }
  }
  void of_kernel(const Descriptor& kernel) {
    grammar_.options.insert(grammar_.options.end(), kernel.options.begin(), kernel.options.end());
  }

  template <detail::Number T, std::copyable Field>
  void number(const char* name, const char* value_name, Field& field, const std::string& help,
              double least = 0) {
    using Held = std::conditional_t<std::integral<T>, std::uint64_t, double>;
    const auto store = [&field, name](const Scalars& given) {
      const Held value = std::get<Held>(given[0]);
      if (value > Held{std::numeric_limits<T>::max()})
        throw UsageError(std::string(name) + " is " + text_of(value) + ", which is too large");
      field = static_cast<T>(value);
    };
    add(name, std::integral<T> ? Type::count : Type::number, value_name, help, store).least = least;
  }

  Option& text(const char* name, const char* value_name, std::string& field,
               const std::string& help) {
    return add(name, Type::text, value_name, help,
               [&field](const Scalars& given) { field = text_of(given[0]); });
  }

  template <std::copyable Field>
  Option& flag(const char* name, Field& field, const char* help) {
    return add(name, Type::flag, "", help,
               [&field](const Scalars& given) { field = std::get<bool>(given[0]); });
  }

 private:
  Option& add(const char* name, Type type, const char* value_name, const std::string& help,
              std::function<void(const Scalars&)> store) {
    grammar_.options.push_back(
        {name, type, value_name, help, {}, 0, group_, "", false, std::move(store)});
    return grammar_.options.back();
  }

  template <std::copyable T, std::copyable Field>
  void choice(const char* name, Field& field, const std::string& help,
              const std::vector<std::pair<const char*, T>>& choices) {
    std::string listed;
    for (const auto& one : choices) listed += (listed.empty() ? "" : ", ") + std::string(one.first);
    add(name, Type::text, "WORD", help + ": " + listed,
        [&field, name, choices, listed](const Scalars& given) {
          for (const auto& [word, meaning] : choices) {
            if (text_of(given[0]) != word) continue;
            field = meaning;
            return;
          }
          throw UsageError(std::string(name) + " is " + detail::in_quotes(text_of(given[0])) +
                           ", expected one of " + listed);
        });
  }

  Grammar& grammar_;
  Request& request_;
  std::string group_ = "Positionals";
};

void add_run_options(Options& options, Request& request, const Descriptor& kernel) {
  options.graph();
  options.of_kernel(kernel);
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
  options.text("--changes", "FILE", request.changes,
               "Write 'batch vertex value' for each value that a batch changed");
  options.answer();
  options.reading();
}

void add_reduce_options(Options& options, Request& request) {
  options.graph();
  options.method();
  options.text(
      "--kernel", "K", request.kernel,
      "The kernel to reduce it for (default pagerank, or sssp for methods on weights and paths)");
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
  names.reserve(all_kernels().size() + other_commands.size());
  for (const Descriptor& kernel : all_kernels()) names.emplace_back(kernel.name);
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
    if (other.command < Command::info) options.of_all_kernels();
    return grammar;
  }
  const Descriptor& kernel = find_kernel(command);
  grammar = {Command::run, command, kernel.summary, kernel.example};
  add_run_options(options, request, kernel);
  return grammar;
}

void fill_request(const Grammar& grammar, const Given& given, Request& request) {
  request.command = grammar.command;
  if (request.command == Command::run) request.kernel = grammar.name;
  for (const auto& [name, values] : given) {
    const Option& option = *find_option(grammar.options, name);
    if (option.store) option.store(option.checked(values));
    if (!option.store) request.own[name] = values;
  }
  if (!request.read.weight.empty() && !request.read.weighted) request.read.weighted = true;
  if (request.command == Command::reduce && request.kernel.empty()) {
    const bool on_paths = request.method.find("weights") != std::string::npos ||
                          request.method.find("lossless") != std::string::npos;
    request.kernel = on_paths ? "sssp" : "pagerank";
  }
  if (request.command >= Command::info) return;
  const Descriptor& kernel = find_kernel(request.kernel);
  for (auto& [name, values] : request.own) {
    const Option* const option = find_option(kernel.options, name);
    if (option == nullptr) throw UsageError(name + " does not apply to " + request.kernel);
    values = option->checked(values);
  }
  for (const Option& option : kernel.options) {
    if (option.fallback && !request.has(option.name))
      request.own[option.name] = {option.type == Type::count
                                      ? Scalar(static_cast<std::uint64_t>(*option.fallback))
                                      : Scalar(*option.fallback)};
  }
  if (request.has("--precision") && !request.has("--top"))
    throw UsageError("--precision needs --top K, the list that it is about");
  if (request.graph == "-" && request.updates == "-")
    throw UsageError("the graph and the updates cannot both come from standard input");
}

}  // namespace hunch::driver
