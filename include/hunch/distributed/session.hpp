// Starts and ends PETSc, for a program that does not do so itself.
#pragma once

#include "hunch/core/hide_macros.inc"

#include "hunch/distributed/ranks/petsc.hpp"

namespace hunch::distributed {

/// Starts MPI and PETSc unless they run already, and ends what it started. Every process of the job
/// makes one, before any graph, and keeps it longer than all of them.
class Session {
 public:
  Session() {
    int running = 0;
    MPI_Initialized(&running);
    owns_mpi_ = running == 0;
    // Only the thread that calls the library talks to the other ranks.
    if (owns_mpi_) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &running);
    owns_petsc_ = !detail::mpi::petsc_runs();
    if (!owns_petsc_) return;
    // The signals stay the program's, and a failure is an exception with nothing printed.
    detail::mpi::require(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    // What a .petscrc or PETSC_OPTIONS has PETSc report, here and at the end, is kept off the
    // program's own output.
    PETSC_STDOUT = stderr;
    detail::mpi::require(PetscInitializeNoArguments());
    PETSC_STDOUT = stdout;
    detail::mpi::require(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() {
    if (owns_petsc_) {
      PETSC_STDOUT = stderr;
      static_cast<void>(PetscFinalize());
    }
    if (owns_mpi_) MPI_Finalize();
  }

 private:
  bool owns_mpi_ = false;
  bool owns_petsc_ = false;
};

}  // namespace hunch::distributed

#include "hunch/core/restore_macros.inc"
