// What the system grants this process: memory and processors, within a container's limits.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <string>

#include "hunch/core/lazy.hpp"

#ifdef __linux__
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace hunch::detail {

inline constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

/// The start of one of the kernel's short files; empty if there is none.
HUNCH_APART inline std::string system_text(const std::string& path) {
  std::FILE* const file = std::fopen(path.c_str(), "r");
  if (file == nullptr) return {};
  std::array<char, 4096> text;
  const std::size_t size = std::fread(text.data(), 1, text.size(), file);
  static_cast<void>(std::fclose(file));
  return {text.data(), size};
}

/// The count in a text's `field`, from 0. It is 0 for anything else, such as "max" or "-1".
HUNCH_COLD inline std::uint64_t system_count(const std::string& text, int field = 0) {
  std::size_t at = 0;
  for (; field > 0; --field) {
    at = text.find(' ', at);
    if (at++ == std::string::npos) return 0;
  }
  return text[at] == '-' ? 0 : std::strtoull(text.c_str() + at, nullptr, 10);
}

struct Limits {
  std::uint64_t bytes = unlimited;
  /// A share of a processor counts as a whole one.
  std::uint64_t processors = unlimited;

  /// Takes in the limits of one control group, of version 1 or 2.
  HUNCH_COLD void narrow(const std::string& folder) {
    const auto count = [&](const char* file, int field = 0) {
      return system_count(system_text(folder + file), field);
    };
    for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
      if (const std::uint64_t most = count(file)) bytes = std::min(bytes, most);
    }
    const auto share = [&](std::uint64_t quota, std::uint64_t period) {
      if (period > 0) processors = std::min(processors, ((quota - 1) / period) + 1);
    };
    if (const std::uint64_t quota = count("/cpu.max")) share(quota, count("/cpu.max", 1));
    if (const std::uint64_t quota = count("/cpu.cfs_quota_us"))
      share(quota, count("/cpu.cfs_period_us"));
  }
};

/// The tightest limits of this process's control groups and those above them. A container may see
/// its own group as the top one, under a name that leads nowhere; the way up finds that too.
HUNCH_COLD inline Limits container_limits(const std::string& root = "") {
  Limits limits;
  const std::string groups = system_text(root + "/proc/self/cgroup");
  // Each line is "number:controllers:path", with no controllers in version 2.
  for (std::size_t at = 0, end = 0; (end = groups.find('\n', at)) != std::string::npos;
       at = end + 1) {
    const std::size_t first = groups.find(':', at);
    const std::size_t second = groups.find(':', first + 1);
    if (first > end || second > end) continue;
    const std::string controllers =
        std::string(",").append(groups, first + 1, second - first - 1) + ",";
    for (const char* controller : {"", "cpu", "memory"}) {
      if (controllers.find(std::string(",") + controller + ",") == std::string::npos) continue;
      const std::string top = root + "/sys/fs/cgroup/" + controller;
      std::string path = groups.substr(second + 1, end - second - 1);
      for (; path.size() > 1 && path[0] == '/'; path.resize(path.rfind('/')))
        limits.narrow(top + path);
      limits.narrow(top);
    }
  }
  return limits;
}

/// Constants of the process, read once, as OpenMP reads its own. Unknown means unlimited.
HUNCH_APART inline const Limits& process_limits() {
  static const Limits limits = [] {
    Limits found;
#ifdef __linux__
    found = container_limits();
    const long pages = sysconf(_SC_PHYS_PAGES);
    if (pages > 0)
      found.bytes = std::min(found.bytes, static_cast<std::uint64_t>(pages) *
                                              static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE)));
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
      if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        found.bytes = std::min<std::uint64_t>(found.bytes, limit.rlim_cur);
    }
#endif
    return found;
  }();
  return limits;
}

/// The bytes that this process may use: the least of the machine's, the container's and ulimit's.
inline std::uint64_t available_memory() { return process_limits().bytes; }

/// Whether some thread on this machine is waiting for a processor at this instant.
HUNCH_COLD inline bool machine_is_crowded() {
#ifdef __linux__
  static const long processors = sysconf(_SC_NPROCESSORS_ONLN);
  return static_cast<long>(system_count(system_text("/proc/loadavg"), 3)) > processors;
#else
  return false;
#endif
}

}  // namespace hunch::detail
