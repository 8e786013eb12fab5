# Builds the examples and the releases' programs as one, so that the library is parsed and
# instantiated once for them all. Each is run through a link with its name.
include_guard()

# A test of what the program in `source` prints. Its link is NAME with _ for the dot.
function(hunch_joined_test name source prints)
  string(REPLACE . _ link ${name})
  cmake_path(ABSOLUTE_PATH source)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  # Only the real main may leave its `return` out, so the type is left to be deduced.
  set(text "#define main(...) status_of_${link}(); auto ${link}(__VA_ARGS__)\n#include \"${source}\"\n#undef main\n")
  # Two versions of an example have the same names, so each gets a namespace, after its includes.
  if(source MATCHES "/examples/[^/]*$")
    file(STRINGS ${source} includes REGEX "^#include")
    list(JOIN includes "\n" includes)
    set(text "${includes}\nnamespace of_${link} {\n${text}}\nusing of_${link}::${link};\n")
  endif()
  set_property(GLOBAL APPEND_STRING PROPERTY hunch_joined_text "${text}")
  set_property(GLOBAL APPEND_STRING PROPERTY hunch_joined_calls
    "  if (joined::is_called(argv[0], \"${link}\")) return joined::call(${link}, argc, argv);\n")

  file(CREATE_LINK ${PROJECT_BINARY_DIR}/tests/hunch_joined ${CMAKE_CURRENT_BINARY_DIR}/${link} SYMBOLIC)
  add_custom_target(${link})
  add_dependencies(${link} hunch_joined)
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_BINARY_DIR}/${link})
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "${prints}"
                                          ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

# Comes after the last of those tests.
function(hunch_joined_program)
  get_property(text GLOBAL PROPERTY hunch_joined_text)
  get_property(calls GLOBAL PROPERTY hunch_joined_calls)
  if(NOT calls)
    return()
  endif()
  file(CONFIGURE OUTPUT joined.cpp @ONLY CONTENT
       "#include \"support/joined.hpp\"\n@text@int main(int argc, char** argv) {\n@calls@  return 2;\n}\n")
  add_executable(hunch_joined ${CMAKE_CURRENT_BINARY_DIR}/joined.cpp)
  hunch_own_target(hunch_joined)
  target_link_libraries(hunch_joined PRIVATE hunch_references)
  target_compile_definitions(hunch_joined PRIVATE HUNCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(hunch_joined PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
endfunction()
