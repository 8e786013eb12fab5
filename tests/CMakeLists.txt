find_package(Catch2 REQUIRED)
find_package(Threads REQUIRED)
include(support/Joined.cmake)

set(HUNCH_TEST_AREAS core graph io engine kernels reduce filter schedule dynamic tune parallel
    CACHE STRING "The folders of tests/ to build")

# The samples and the plain algorithms. Unoptimised, they would take half of the tests' time.
add_library(hunch_references STATIC support/references.cpp support/samples.cpp)
hunch_own_target(hunch_references)
target_include_directories(hunch_references PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(hunch_references PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O1>)
# The tests should meet the threads on a busy machine too. All of a program must agree on that.
if(NOT HUNCH_BUILD_PROGRAM)
  target_compile_definitions(hunch_references PUBLIC HUNCH_DETAIL_UNPACED)
endif()
# Of the copies of an inline function, a linker keeps the first. These are the optimised ones.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(hunch_references INTERFACE
                      LINKER:--whole-archive,$<TARGET_FILE:hunch_references>,--no-whole-archive)
endif()

add_executable(hunch_tests)
hunch_own_target(hunch_tests)
target_compile_definitions(hunch_tests PRIVATE HUNCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Version 2 has a library only where its packager built one.
if(TARGET Catch2::Catch2WithMain)
  add_library(hunch_catch INTERFACE)
  target_link_libraries(hunch_catch INTERFACE Catch2::Catch2WithMain)
else()
  add_library(hunch_catch STATIC support/main.cpp)
  hunch_own_settings(hunch_catch)
  target_compile_options(hunch_catch PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
  target_link_libraries(hunch_catch PUBLIC Catch2::Catch2)
endif()
# An exception in a REQUIRE then fails the test case, with no handler compiled for each.
target_compile_definitions(hunch_catch INTERFACE CATCH_CONFIG_FAST_COMPILE)
target_link_libraries(hunch_tests PRIVATE hunch_references hunch_catch Threads::Threads)
# The program's tests cover the optimised code; here, optimising would take longer than it saves.
target_compile_options(hunch_tests PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
set_target_properties(hunch_tests PROPERTIES UNITY_BUILD_MODE GROUP)

foreach(area IN LISTS HUNCH_TEST_AREAS)
  file(GLOB sources CONFIGURE_DEPENDS ${area}/*_test.cpp)
  if(NOT area MATCHES "core|graph|io|schedule")
    list(APPEND sources support/methods.cpp)
  endif()
  target_sources(hunch_tests PRIVATE ${sources})
  # In one piece, the library is parsed and instantiated once.
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP all)
  add_test(NAME ${area} COMMAND hunch_tests "[${area}]")
  # Tests run side by side, and threads that spin would hold each other up.
  set_tests_properties(${area} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
endforeach()

# The releases were used header-only, and such a build of the kernels' tests has most of their code.
if(NOT HUNCH_BUILD_PROGRAM AND kernels IN_LIST HUNCH_TEST_AREAS)
  target_sources(hunch_tests PRIVATE release/header_only.cpp)
  set_source_files_properties(release/header_only.cpp PROPERTIES UNITY_GROUP all)
  add_test(NAME release COMMAND hunch_tests "[release]")
  set_tests_properties(release PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
endif()

if(TARGET hunch_program)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  if(TARGET hunch_mpi)
    add_subdirectory(distributed)
  endif()
  add_subdirectory(release)
  add_executable(hunch_thin_test package/thin.cpp)
  hunch_own_target(hunch_thin_test)
  target_compile_options(hunch_thin_test PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
  add_test(NAME thin_header COMMAND hunch_thin_test)
  add_test(NAME engine.wrong_hooks COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -DWRONG
           -I${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR}/engine/wrong_hooks.cpp)
  set_tests_properties(engine.wrong_hooks PROPERTIES FAIL_REGULAR_EXPRESSION "Namesakes"
                       PASS_REGULAR_EXPRESSION "hook `check` has the wrong.*hook `contraction` has.*expected `double priority\\(Vertex, Value\\) const`")
  file(GLOB scripts CONFIGURE_DEPENDS cli/*_test.py release/*_test.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME cli.${name} COMMAND Python3::Interpreter -B ${script})
    set_tests_properties(cli.${name} PROPERTIES SKIP_RETURN_CODE 77
                         ENVIRONMENT "HUNCH_PROGRAM=$<TARGET_FILE:hunch_program>;OMP_WAIT_POLICY=passive")
  endforeach()
endif()

hunch_joined_program()

if(TARGET _core AND TARGET hunch_program)
  add_subdirectory(python)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  foreach(fuzzer graph_fuzzer side_file_fuzzer)
    add_executable(${fuzzer} EXCLUDE_FROM_ALL io/fuzz/${fuzzer}.cpp)
    hunch_own_target(${fuzzer})
    target_compile_options(${fuzzer} PRIVATE -O1 -fsanitize=fuzzer)
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
