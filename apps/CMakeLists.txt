function(hunch_add_program target name library)
  add_executable(${target} ${ARGN})
  hunch_own_target(${target})
  hunch_unoptimised(${target})
  target_link_libraries(${target} PRIVATE ${library})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

# These join the driver's file, as by themselves they would read the same headers again.
target_sources(hunch_driver PRIVATE arguments.cpp hunch/plot.cpp hunch/program_job.cpp)
hunch_add_program(hunch_program hunch hunch_driver hunch/main.cpp)

if(HUNCH_USE_MPI)
  hunch_own_library(hunch_mpi_commands mpi/command.cpp mpi/kernels.cpp mpi/shared_job.cpp)
  hunch_linked_first(hunch_mpi_commands hunch_compiled)
  target_include_directories(hunch_mpi_commands PUBLIC mpi)
  target_link_libraries(hunch_mpi_commands PUBLIC hunch_driver hunch::distributed)
  hunch_add_program(hunch_mpi hunch-mpi hunch_mpi_commands mpi/main.cpp)
endif()
