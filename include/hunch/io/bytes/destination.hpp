// Where a path that is to be written leads: to an open descriptor, a device, or a file to replace.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <string>
#include <system_error>

#include "hunch/core/errors.hpp"
#include "hunch/core/lazy.hpp"

#ifdef _WIN32
#include <process.h>
#else
#include <unistd.h>
#endif

namespace hunch::detail {

struct Destination {
  enum class Kind : std::uint8_t {
    /// A regular file, or none yet.
    file,
    /// One of this process's. Opening its name again would lose its position, or a log's content.
    descriptor,
    /// Such as a pipe, a terminal, or another process's descriptor.
    device,
  };

  Kind kind = Kind::device;
  /// Of a file: absolute, and past every link, even one that leads to nothing yet.
  std::filesystem::path path{};
  int descriptor = -1;

  /// Where a file is written until it is whole. The name is known beforehand, so that a program
  /// can remove it on a signal.
  HUNCH_COLD std::filesystem::path temporary() const {
#ifdef _WIN32
    const int process = _getpid();
#else
    const int process = getpid();
#endif
    const std::size_t name = std::hash<std::string>()(path.filename().string());
    return path.parent_path() /
           (".hunch-" + std::to_string(process) + "-" + std::to_string(name) + ".part");
  }
};

HUNCH_COLD inline Destination destination_of(const std::string& given) {
  namespace fs = std::filesystem;
  using Kind = Destination::Kind;
  if (given == "-" || given == "/dev/stdout") return {Kind::descriptor, "/dev/stdout", 1};
  if (given == "/dev/stderr") return {Kind::descriptor, given, 2};
  std::error_code error;
  fs::path path = fs::absolute(given, error);
  for (int links = 0; links <= 40; ++links) {
    const fs::path folder = fs::canonical(path.parent_path(), error);
    // Opening it then names the cause.
    if (error) return {Kind::device, given};
    const std::string name = path.filename().string();
    const bool is_number = !name.empty() && name.size() < 10 &&
                           name.find_first_not_of("0123456789") == std::string::npos;
    if (is_number && (folder == "/dev/fd" || folder == fs::canonical("/proc/self/fd", error)))
      return {Kind::descriptor, given, static_cast<int>(std::strtol(name.c_str(), nullptr, 10))};
    if (folder.filename() == "fd" && folder.string().starts_with("/proc/"))
      return {Kind::device, given};
    path = folder / name;
    const fs::file_status status = fs::symlink_status(path, error);
    if (!fs::is_symlink(status)) {
      const bool is_file = fs::is_regular_file(status) || status.type() == fs::file_type::not_found;
      return {is_file ? Kind::file : Kind::device, path};
    }
    path = folder / fs::read_symlink(path, error);
  }
  throw OutputError(given + ": cannot be written: its links lead in a circle");
}

}  // namespace hunch::detail
