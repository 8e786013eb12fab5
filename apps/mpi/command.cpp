#include "command.hpp"

#include "../arguments.hpp"
#include "shared_job.hpp"
#include "terminal.hpp"

namespace hunch::driver {
namespace {

constexpr std::string_view commands_on_ranks = "pagerank hits labelprop bfs sssp sswp wcc info";

void parse_and_run(Ranks& world, int count, const char* const* arguments) {
  // The first rank goes first, so that the help is printed once.
  std::optional<Request> request;
  if (world.rank() == 0) request = parse_arguments(count, arguments, commands_on_ranks);
  if (!world.any(request.has_value())) return;
  if (world.rank() > 0) request = parse_arguments(count, arguments, commands_on_ranks);
  const bool is_info = request->command == Command::info;
  const bool runs = request->command == Command::run;
  if (!is_info && !(runs && detail::is_one_of(request->kernel, commands_on_ranks))) {
    throw UsageError((runs ? "the kernel " + request->kernel : "this command") +
                     " does not run on several ranks; those that do are " +
                     detail::mpi::kernels_that_apply + (runs ? "" : ", and info"));
  }
  SharedJob(*request, world).carry_out();
}

}  // namespace

int carry_out(Ranks& world, int count, const char* const* arguments) {
  return exit_status_of([&] { world.guarded([&] { parse_and_run(world, count, arguments); }); },
                        "spread the ranks over more machines", world.rank() == 0);
}

}  // namespace hunch::driver
