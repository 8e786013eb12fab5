# hunch::compiled: the readers, the built-in kernels and the policies, compiled once. It is built
# with the compiler and the libraries of the project that links it, and only if one does.
cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH hunch_source_dir)

# Writes one source for the kernels whose descriptors are in some folders of src/kernels/. They
# share the engine's loops, which would else be compiled for each.
function(hunch_compile_kernels group)
  list(TRANSFORM ARGV REPLACE .+ "${hunch_source_dir}/kernels/\\0/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB descriptors CONFIGURE_DEPENDS ${patterns})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${descriptors})
  set(text "#include \"${CMAKE_CURRENT_FUNCTION_LIST_DIR}/kernel.hpp\"\n")
  foreach(descriptor IN LISTS descriptors)
    file(READ "${descriptor}" described)
    if(NOT described MATCHES "(#include \"hunch/kernels/[^\"]+\").*Described<([A-Za-z0-9]+)>")
      message(FATAL_ERROR "${descriptor} should include its kernel's header, and define a Described<KERNEL>")
    endif()
    string(APPEND text "${CMAKE_MATCH_1}\nHUNCH_COMPILE_KERNEL(${CMAKE_MATCH_2})\n")
  endforeach()
  file(CONFIGURE OUTPUT hunch_kernels/${group}.cpp CONTENT "@text@" @ONLY)
  target_sources(hunch_compiled PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/hunch_kernels/${group}.cpp")
endfunction()

add_library(hunch_compiled STATIC EXCLUDE_FROM_ALL)
add_library(hunch::compiled ALIAS hunch_compiled)
# Ninja starts them in this order, so the longest come first.
hunch_compile_kernels(paths structure)
hunch_compile_kernels(scores)
# These are one file, as the reducers use the builder. The macro of graphs.cpp must come first.
set(hunch_sources "${CMAKE_CURRENT_LIST_DIR}/graphs.cpp" "${CMAKE_CURRENT_LIST_DIR}/methods.cpp")
target_sources(hunch_compiled PRIVATE ${hunch_sources})
set_source_files_properties(${hunch_sources} PROPERTIES UNITY_GROUP graphs)
target_compile_definitions(hunch_compiled PUBLIC HUNCH_COMPILED)
target_link_libraries(hunch_compiled PUBLIC hunch::hunch $<TARGET_NAME_IF_EXISTS:hunch::archive>
                      $<TARGET_NAME_IF_EXISTS:hunch::xml> $<TARGET_NAME_IF_EXISTS:hunch::json>)
set_target_properties(hunch_compiled PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
                      CXX_SCAN_FOR_MODULES OFF EXPORT_COMPILE_COMMANDS OFF)
# With no build type, CMake would not optimise it.
target_compile_options(hunch_compiled PRIVATE
                       $<$<AND:$<CONFIG:>,$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:-O3>)
