# hunch::compiled: the readers, the built-in kernels and the policies, compiled once. It is built
# with the compiler and the libraries of the project that links it, and only if one does.
set(hunch_compiled_sources structure.cpp paths.cpp scores.cpp graphs.cpp methods.cpp)
list(TRANSFORM hunch_compiled_sources PREPEND "${CMAKE_CURRENT_LIST_DIR}/")
add_library(hunch_compiled STATIC EXCLUDE_FROM_ALL ${hunch_compiled_sources})
add_library(hunch::compiled ALIAS hunch_compiled)
target_compile_definitions(hunch_compiled PUBLIC HUNCH_COMPILED)
target_link_libraries(hunch_compiled PUBLIC hunch::hunch $<TARGET_NAME_IF_EXISTS:hunch::archive>
                      $<TARGET_NAME_IF_EXISTS:hunch::xml> $<TARGET_NAME_IF_EXISTS:hunch::json>)
set_target_properties(hunch_compiled PROPERTIES UNITY_BUILD OFF CXX_SCAN_FOR_MODULES OFF
                                                EXPORT_COMPILE_COMMANDS OFF)
# With no build type, CMake would not optimise it.
target_compile_options(hunch_compiled PRIVATE
                       $<$<AND:$<CONFIG:>,$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:-O3>)
