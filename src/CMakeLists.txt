find_package(Threads REQUIRED)

function(hunch_cli_library name)
  add_library(${name} STATIC ${ARGN})
  hunch_own_target(${name})
  hunch_own_library(${name})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/src/driver)
  set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

# In a unity build, the headers are read once for each group.
function(group name)
  list(TRANSFORM ARGN PREPEND driver/)
  list(TRANSFORM ARGN APPEND .cpp)
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${name})
endfunction()

# The options, files and reports, which hunch-mpi and the Python module have too.
hunch_cli_library(hunch_cli driver/files.cpp driver/goals.cpp driver/grammar.cpp driver/graphml.cpp driver/report.cpp driver/terminal.cpp)
target_link_libraries(hunch_cli PUBLIC Threads::Threads)
group(files files goals graphml report terminal)

# The kernels by name, which the Python module has too.
file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
hunch_cli_library(hunch_jobs ${kernel_sources} driver/job.cpp driver/methods.cpp driver/runner.cpp)
target_link_libraries(hunch_jobs PUBLIC hunch_cli)
set_source_files_properties(${kernel_sources} driver/job.cpp driver/methods.cpp driver/runner.cpp PROPERTIES UNITY_GROUP kernels)

# No time is spent in the parser, and optimising it takes long.
set_source_files_properties(driver/grammar.cpp PROPERTIES COMPILE_OPTIONS
                            $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
