// The hunch-mpi program: hunch's kernels on a graph that the ranks of MPI share.
#include "command.hpp"
#include "hunch/distributed/session.hpp"

int main(int count, char** arguments) {
  const hunch::distributed::Session session;
  hunch::detail::mpi::Ranks world(MPI_COMM_WORLD);
  return cli::mpi::carry_out(world, count, arguments);
}
