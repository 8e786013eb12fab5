find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
add_executable(hunch_program ${kernel_sources} arguments.cpp files.cpp graphml.cpp job.cpp main.cpp methods.cpp
                             plot.cpp report.cpp terminal.cpp)
hunch_own_target(hunch_program)
target_include_directories(hunch_program PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(hunch_program PRIVATE CLI11::CLI11 Threads::Threads)
target_compile_definitions(hunch_program PRIVATE HUNCH_VERSION="${PROJECT_VERSION}")
set_target_properties(hunch_program PROPERTIES OUTPUT_NAME hunch
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} UNITY_BUILD_MODE GROUP)

# In a unity build, the headers are read once for each group.
function(group name)
  list(TRANSFORM ARGN APPEND .cpp)
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${name})
endfunction()
set_source_files_properties(${kernel_sources} PROPERTIES UNITY_GROUP kernels)
group(files files graphml)
group(reports job main methods plot report terminal)
# No time is spent in the parser, and optimising it takes long.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS
                            $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
