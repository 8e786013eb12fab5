// The hunch program. It exits with 0 when done, 1 for bad input or a failure, and 2 for bad usage.
#include <csignal>
#include <cstdio>
#include <iostream>
#include <new>

#include "commands.hpp"
#include "job.hpp"

namespace {

void carry_out(const cli::Request& request) {
  cli::Job job(request);
  if (request.command == cli::Command::info) return job.info();
  if (request.kernel.empty()) return job.convert();
  std::ranges::find(cli::kernel_commands, request.kernel, &cli::KernelCommand::name)->run(job);
}

int fail(const char* message, int status) {
  std::cerr << "hunch: " << hunch::detail::printable(message) << '\n';
  return status;
}

}  // namespace

int main(int count, char** arguments) {
  // A closed pipe or a size limit is then an error like any other.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  try {
    if (const auto request = cli::parse_arguments(count, arguments)) carry_out(*request);
    return 0;
  } catch (const hunch::UsageError& error) {
    return fail(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail(
        "out of memory; a .hunch file is mapped, not loaded, so convert the graph on a larger "
        "machine",
        1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}
