// The hunch program. It exits with 0 when done, 1 for bad input or a failure, and 2 for bad usage.
#include "../arguments.hpp"
#include "program_job.hpp"
#include "terminal.hpp"

int main(int count, char** arguments) {
  using namespace hunch::driver;
  return exit_status_of(
      [&] {
        if (const auto request = parse_arguments(count, arguments)) carry_out(*request);
      },
      "a .hunch file is mapped, not loaded, so convert the graph on a larger machine");
}
