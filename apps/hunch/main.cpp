// The hunch program. It exits with 0 when done, 1 for bad input or a failure, and 2 for bad usage.
#include "../arguments.hpp"
#include "program_job.hpp"

int main(int count, char** arguments) {
  using namespace hunch::driver;
  return exit_status_of(
      [&] {
        if (const auto request = parse_arguments(count, arguments))
          ProgramJob(*request).carry_out();
      },
      "a .hunch file is mapped, not loaded, so convert the graph on a larger machine");
}
