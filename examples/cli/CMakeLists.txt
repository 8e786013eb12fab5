find_package(Threads REQUIRED)

function(hunch_cli_library name)
  add_library(${name} STATIC ${ARGN})
  hunch_own_target(${name})
  hunch_own_library(${name})
  target_include_directories(${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

# In a unity build, the headers are read once for each group.
function(group name)
  list(TRANSFORM ARGN APPEND .cpp)
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${name})
endfunction()

# The options, files and reports, which hunch-mpi and the Python module have too.
hunch_cli_library(hunch_cli files.cpp goals.cpp grammar.cpp graphml.cpp report.cpp terminal.cpp)
target_link_libraries(hunch_cli PUBLIC Threads::Threads)
group(files files goals graphml report terminal)

# The kernels by name, which the Python module has too.
file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
hunch_cli_library(hunch_jobs ${kernel_sources} job.cpp methods.cpp runner.cpp)
target_link_libraries(hunch_jobs PUBLIC hunch_cli)
set_source_files_properties(${kernel_sources} job.cpp methods.cpp runner.cpp PROPERTIES UNITY_GROUP kernels)

# No time is spent in the parser, and optimising it takes long.
set_source_files_properties(arguments.cpp grammar.cpp PROPERTIES COMPILE_OPTIONS
                            $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
if(NOT HUNCH_BUILD_PROGRAM)
  return()
endif()

find_package(CLI11 REQUIRED)
hunch_cli_library(hunch_arguments arguments.cpp)
target_link_libraries(hunch_arguments PRIVATE CLI11::CLI11 PUBLIC hunch_cli)
target_compile_definitions(hunch_arguments PRIVATE HUNCH_VERSION="${PROJECT_VERSION}")

add_executable(hunch_program main.cpp plot.cpp program_job.cpp)
hunch_own_target(hunch_program)
target_link_libraries(hunch_program PRIVATE hunch_jobs hunch_arguments)
set_target_properties(hunch_program PROPERTIES OUTPUT_NAME hunch
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
