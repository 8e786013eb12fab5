function(python_test name)
  add_test(NAME python.${name} COMMAND ${Python_EXECUTABLE} -B ${ARGN})
  set_tests_properties(python.${name} PROPERTIES FIXTURES_REQUIRED python_package
                       ENVIRONMENT "HUNCH_PROGRAM=$<TARGET_FILE:hunch_program>;OMP_WAIT_POLICY=passive")
endfunction()

add_test(NAME python.install
         COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/install.py ${PROJECT_BINARY_DIR})
set_tests_properties(python.install PROPERTIES FIXTURES_SETUP python_package)

python_test(package -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
python_test(networkx ${CMAKE_CURRENT_SOURCE_DIR}/networkx_suite.py)
python_test(networkx_priority ${CMAKE_CURRENT_SOURCE_DIR}/networkx_priority.py --eager centrality community components
            link_analysis shortest_paths tree.tests.test_mst tests.test_cluster tests.test_distance_measures
            tests.test_core tests.test_efficiency tests.test_wiener)
