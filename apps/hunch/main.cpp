// The hunch program. It exits with 0 when done, 1 for bad input or a failure, and 2 for bad usage.
#include "program_job.hpp"

int main(int count, char** arguments) {
  return cli::exit_status_of(
      [&] {
        if (const auto request = cli::parse_arguments(count, arguments))
          cli::ProgramJob(*request).carry_out();
      },
      "a .hunch file is mapped, not loaded, so convert the graph on a larger machine");
}
