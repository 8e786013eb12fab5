add_executable(hunch_distributed_tests bounds.cpp layout.cpp own_kernels.cpp)
target_link_libraries(hunch_distributed_tests PRIVATE hunch_references hunch_catch hunch::distributed)
add_executable(hunch_mpi_batch batch.cpp)
target_link_libraries(hunch_mpi_batch PRIVATE hunch_mpi_commands)
foreach(target hunch_distributed_tests hunch_mpi_batch)
  hunch_own_target(${target})
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
endforeach()

set(launcher ${CMAKE_CURRENT_SOURCE_DIR}/mpirun)
foreach(ranks 1 2 3 4)
  add_test(NAME distributed.on_${ranks} COMMAND ${launcher} -n ${ranks}
                                                $<TARGET_FILE:hunch_distributed_tests>)
  list(APPEND tests distributed.on_${ranks})
endforeach()
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME distributed.${name} COMMAND Python3::Interpreter -B ${script})
  list(APPEND tests distributed.${name})
endforeach()
set(environment HUNCH_PROGRAM=$<TARGET_FILE:hunch_program> HUNCH_MPI_PROGRAM=$<TARGET_FILE:hunch_mpi>
                HUNCH_MPI_BATCH=$<TARGET_FILE:hunch_mpi_batch> HUNCH_MPIRUN=${launcher})
# A rank that waits gives its core away, and beside a busy test would lose a time slice each time.
set_tests_properties(${tests} PROPERTIES RUN_SERIAL ON TIMEOUT 1800 SKIP_RETURN_CODE 77
                     ENVIRONMENT "${environment}")
