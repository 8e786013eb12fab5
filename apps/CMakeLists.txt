set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
find_package(CLI11 REQUIRED)
hunch_cli_library(hunch_arguments arguments.cpp)
target_link_libraries(hunch_arguments PRIVATE CLI11::CLI11 PUBLIC hunch_cli)
target_compile_definitions(hunch_arguments PRIVATE HUNCH_VERSION="${PROJECT_VERSION}")

add_executable(hunch_program hunch/main.cpp hunch/plot.cpp hunch/program_job.cpp)
hunch_own_target(hunch_program)
target_link_libraries(hunch_program PRIVATE hunch_jobs hunch_arguments)
set_target_properties(hunch_program PROPERTIES OUTPUT_NAME hunch
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(HUNCH_USE_MPI)
  add_subdirectory(mpi)
endif()
