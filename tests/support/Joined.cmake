# Builds several programs as one, so that the library is parsed and instantiated once for them all.
# Each argument after the prefix is NAME=SOURCE, and gives a link PREFIX_NAME that runs that program.
include_guard()

function(hunch_joined_programs prefix)
  set(joined joined_${prefix})
  set(text "#include \"${CMAKE_CURRENT_FUNCTION_LIST_DIR}/joined.hpp\"\n")
  foreach(program IN LISTS ARGN)
    string(REGEX MATCH "^([^=]*)=(.*)" matched "${program}")
    set(name ${CMAKE_MATCH_1})
    cmake_path(ABSOLUTE_PATH CMAKE_MATCH_2 OUTPUT_VARIABLE source)
    # Only the real main may leave its `return` out, so the type is left to be deduced.
    string(APPEND text "#define main(...) status_of_${name}(); auto main_of_${name}(__VA_ARGS__)\n"
                       "#include \"${source}\"\n#undef main\n")
    string(APPEND calls "  if (joined::is_called(argv[0], \"${name}\")) "
                        "return joined::call(main_of_${name}, argc, argv);\n")
    file(CREATE_LINK ${joined} ${CMAKE_CURRENT_BINARY_DIR}/${prefix}_${name} SYMBOLIC)
    add_custom_target(${prefix}_${name})
    add_dependencies(${prefix}_${name} ${joined})
  endforeach()
  file(CONFIGURE OUTPUT ${joined}.cpp @ONLY
       CONTENT "@text@int main(int argc, char** argv) {\n@calls@  return 2;\n}\n")
  add_executable(${joined} ${CMAKE_CURRENT_BINARY_DIR}/${joined}.cpp)
  hunch_own_target(${joined})
  target_compile_options(${joined} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
endfunction()
