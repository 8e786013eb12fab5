# What was written against release 0.1 must keep working; see expect.hpp.
function(hunch_release_test name)
  add_executable(release_${name} ${ARGN})
  # Header-only, as the release was used.
  hunch_own_settings(release_${name})
  target_link_libraries(release_${name} PRIVATE hunch::hunch)
  target_compile_options(release_${name} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
  add_test(NAME release.${name} COMMAND release_${name})
endfunction()

hunch_release_test(library own_code.cpp built_in.cpp stored_files.cpp main.cpp)
target_compile_definitions(release_library PRIVATE HUNCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# An example that is still the same in examples/ is built and checked there.
function(hunch_release_example name prints)
  set(current ${PROJECT_SOURCE_DIR}/examples/${name}.cpp)
  if(TARGET example_${name})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${current})
    file(READ ${current} now)
    file(READ examples/${name}.cpp then)
    if(now STREQUAL then)
      return()
    endif()
  endif()
  hunch_release_test(${name} examples/${name}.cpp)
  set_tests_properties(release.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${prints}")
endfunction()

hunch_release_example(pagerank "L1 error at most [1-9].*e-0[5-9]")
hunch_release_example(own_kernel "0.72 exact")
hunch_release_example(view "vertex 3: 4")
hunch_release_example(stream "by incremental")
hunch_release_example(simulation "12000 events ran")
