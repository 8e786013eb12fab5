// What the command line asked for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/options.hpp"

namespace cli {

enum class Command : std::uint8_t { run, compare, stream, reduce, info, convert, generate };

struct Request {
  Command command = Command::run;
  std::string kernel;
  std::string graph;
  hunch::ReadOptions read;

  std::string method = "auto";
  std::string queue;
  std::optional<double> error;
  std::optional<double> confidence;
  std::optional<std::size_t> rounds;
  std::optional<double> deadline;
  std::optional<std::size_t> top;
  std::optional<double> precision;
  std::uint64_t seed = 1;
  bool deterministic = false;
  bool certify = false;

  std::optional<std::string> source;
  std::optional<std::string> target;
  std::string teleport;
  std::string labels;
  std::string priors;
  std::optional<double> damping;
  std::optional<std::size_t> states;
  std::vector<double> coupling;
  std::size_t samples = 0;
  std::vector<std::string> sources;
  bool normalize = false;
  bool edges = false;
  bool harmonic = false;
  bool predecessors = false;
  std::optional<double> cutoff;

  std::string updates;
  std::size_t batch = 1000;
  std::optional<double> window;

  std::string output;
  std::string output_format;
  bool prepare = false;
  std::string map;
  std::string trace;
  std::string plot;
  std::size_t repeat = 1;
  bool json = false;
  bool check = false;
  bool explain = false;

  /// Only hunch-mpi has these.
  std::vector<std::string> more_shards;
  std::string partition;

  /// The caller takes the values in memory, as Python does.
  bool returns_values = false;
  bool wants_values() const { return returns_values || !output.empty(); }
};

/// Nothing if it only printed the help or the version. Throws hunch::UsageError.
/// With `on_ranks`, the program is hunch-mpi, and those are its commands.
std::optional<Request> parse_arguments(int count, const char* const* arguments,
                                       std::string_view on_ranks = {});

}  // namespace cli
