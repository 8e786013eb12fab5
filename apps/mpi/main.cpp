// The hunch-mpi program: hunch's kernels on a graph that the ranks of MPI share.
#include "command.hpp"
#include "hunch/distributed/session.hpp"

int main(int count, char** arguments) {
  const hunch::distributed::Session session;
  PETSC_STDOUT = stderr;  // for the views that a .petscrc may ask for
  hunch::detail::mpi::Ranks world(MPI_COMM_WORLD);
  return hunch::driver::carry_out(world, count, arguments);
}
