// What a command was asked to do.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "hunch/io/options.hpp"
#include "option.hpp"

namespace hunch::driver {

/// Those before `info` have a kernel.
enum class Command : std::uint8_t { run, compare, stream, reduce, info, convert, generate };

/// Values by their option's name.
using Given = std::map<std::string, Scalars>;

struct Request {
  Command command = Command::run;
  std::string kernel;
  std::string graph;
  ReadOptions read;

  std::string method = "auto";
  std::string queue;
  std::optional<double> error;
  std::optional<std::size_t> rounds;
  std::optional<double> deadline;
  std::uint64_t seed = 1;
  bool deterministic = false;
  bool certify = false;

  std::string updates;
  std::size_t batch = 1000;
  std::optional<double> window;
  std::string changes;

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

  /// The options that the kernel's descriptor declares: checked, and with their defaults.
  Given own;
  bool has(const std::string& option) const { return own.contains(option); }
  bool flag(const std::string& option) const { return one<bool>(option).value_or(false); }
  std::optional<std::uint64_t> count(const std::string& option) const {
    return one<std::uint64_t>(option);
  }
  std::optional<double> number(const std::string& option) const { return one<double>(option); }
  std::optional<std::string> text(const std::string& option) const {
    return one<std::string>(option);
  }

 private:
  template <std::copyable T>
  std::optional<T> one(const std::string& option) const {
    return has(option) ? std::optional(std::get<T>(own.at(option).at(0))) : std::nullopt;
  }
};

}  // namespace hunch::driver
