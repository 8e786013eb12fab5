add_library(hunch_mpi_commands STATIC command.cpp kernels.cpp shared_job.cpp)
hunch_own_target(hunch_mpi_commands)
target_include_directories(hunch_mpi_commands PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(hunch_mpi_commands PUBLIC hunch_arguments hunch::distributed)
set_target_properties(hunch_mpi_commands PROPERTIES UNITY_BUILD_MODE GROUP)
set_source_files_properties(command.cpp shared_job.cpp PROPERTIES UNITY_GROUP jobs)

add_executable(hunch_mpi main.cpp)
hunch_own_target(hunch_mpi)
target_link_libraries(hunch_mpi PRIVATE hunch_mpi_commands)
set_target_properties(hunch_mpi PROPERTIES OUTPUT_NAME hunch-mpi
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
