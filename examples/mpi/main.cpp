// The hunch-mpi program: hunch's kernels on a graph that the ranks of MPI share.
#include "hunch/distributed/session.hpp"
#include "shared_job.hpp"
#include "terminal.hpp"

namespace {

constexpr std::string_view commands_on_ranks = "pagerank hits labelprop bfs sssp sswp wcc info";

void carry_out_on_ranks(cli::mpi::Ranks& world, int count, char** arguments) {
  // The first rank goes first, so that the help is printed once.
  std::optional<cli::Request> request;
  if (world.rank() == 0) request = cli::parse_arguments(count, arguments, commands_on_ranks);
  if (!world.any(request.has_value())) return;
  if (world.rank() > 0) request = cli::parse_arguments(count, arguments, commands_on_ranks);
  const bool is_info = request->command == cli::Command::info;
  const bool runs = request->command == cli::Command::run;
  if (!is_info && !(runs && hunch::detail::is_one_of(request->kernel, commands_on_ranks))) {
    throw hunch::UsageError((runs ? "the kernel " + request->kernel : "this command") +
                            " does not run on several ranks; those that do are " +
                            hunch::detail::mpi::kernels_that_apply + (runs ? "" : ", and info"));
  }
  cli::mpi::Job job(*request, world);
  if (is_info) return job.info();
  run_kernel(job);
}

}  // namespace

int main(int count, char** arguments) {
  const hunch::distributed::Session session;
  cli::mpi::Ranks world(MPI_COMM_WORLD);
  return cli::exit_status_of(
      [&] { world.guarded([&] { carry_out_on_ranks(world, count, arguments); }); },
      "spread the ranks over more machines", world.rank() == 0);
}
