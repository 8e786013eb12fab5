# What was written against a release must keep working; see expect.hpp.

# An example that is still the same in examples/ is built and checked there.
function(hunch_release_example name source prints)
  cmake_path(GET source STEM stem)
  set(current ${PROJECT_SOURCE_DIR}/examples/${stem}.cpp)
  if(TARGET example_${stem})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${current})
    file(READ ${current} now)
    file(READ ${source} then)
    if(now STREQUAL then)
      return()
    endif()
  endif()
  hunch_joined_test(release.${name} ${source} "${prints}")
endfunction()

hunch_joined_test(release.library first_release.cpp "^0 failures")
hunch_release_example(pagerank examples/pagerank.cpp "L1 error at most [1-9].*e-0[5-9]")
hunch_release_example(own_kernel examples/own_kernel.cpp "0.72 exact")
hunch_release_example(view examples/view.cpp "vertex 3: 4")
hunch_release_example(stream examples/stream.cpp "by incremental")
hunch_release_example(simulation examples/simulation.cpp "12000 events ran")

# Its other examples were those of the first.
hunch_joined_test(release.library2 second/second_release.cpp "^0 failures")
hunch_release_example(pagerank2 second/examples/pagerank.cpp "L1 error at most [1-9].*e-0[5-9]")
hunch_release_example(katz second/examples/katz.cpp "certified: L1 error at most")
hunch_release_example(own_paths second/examples/own_paths.cpp "7 exact")
hunch_release_example(own_bfs second/examples/own_bfs.cpp "18 exact")
hunch_release_example(snippets second/examples/snippets.cpp
  "ancestor 2 exact\nvcombiner.*graphguess\n25 scores, 40 edges, 0 triangles\n10 tasks")

if(TARGET hunch_mpi)
  add_test(NAME release.ranks COMMAND Python3::Interpreter -B
                                      ${CMAKE_CURRENT_SOURCE_DIR}/second_release_test.py ranks)
  set(environment HUNCH_PROGRAM=${CMAKE_CURRENT_SOURCE_DIR}/second/on_ranks
                  HUNCH_MPI_PROGRAM=$<TARGET_FILE:hunch_mpi>
                  HUNCH_MPIRUN=${PROJECT_SOURCE_DIR}/tests/distributed/mpirun)
  set_tests_properties(release.ranks PROPERTIES ENVIRONMENT "${environment}")
  # That program starts the ranks already, and has their kernels.
  target_sources(hunch_distributed_tests PRIVATE second/ranks_example.cpp)
endif()

if(TARGET _core)
  add_test(NAME release.python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
                                       ${CMAKE_CURRENT_SOURCE_DIR}/second/program.py)
  set_tests_properties(release.python PROPERTIES FIXTURES_REQUIRED python_package
                                                 ENVIRONMENT OMP_WAIT_POLICY=passive)
endif()
