find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

# The options, files and reports, which hunch-mpi has too.
add_library(hunch_cli STATIC arguments.cpp files.cpp goals.cpp graphml.cpp report.cpp terminal.cpp)
hunch_own_target(hunch_cli)
target_include_directories(hunch_cli PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(hunch_cli PRIVATE CLI11::CLI11 PUBLIC Threads::Threads)
target_compile_definitions(hunch_cli PRIVATE HUNCH_VERSION="${PROJECT_VERSION}")

file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
add_executable(hunch_program ${kernel_sources} job.cpp main.cpp methods.cpp plot.cpp)
hunch_own_target(hunch_program)
target_link_libraries(hunch_program PRIVATE hunch_cli)
set_target_properties(hunch_program PROPERTIES OUTPUT_NAME hunch
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_target_properties(hunch_cli hunch_program PROPERTIES UNITY_BUILD_MODE GROUP)

# In a unity build, the headers are read once for each group.
function(group name)
  list(TRANSFORM ARGN APPEND .cpp)
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${name})
endfunction()
set_source_files_properties(${kernel_sources} PROPERTIES UNITY_GROUP kernels)
group(files files goals graphml report terminal)
group(jobs job main methods plot)
# No time is spent in the parser, and optimising it takes long.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS
                            $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
