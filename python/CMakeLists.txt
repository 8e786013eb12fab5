find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# What loops over a graph's edges is optimised, and the bindings are not.
set(loops src/arrow/table.cpp src/networkx/arcs.cpp src/networkx/gate.cpp src/networkx/probe.cpp
          src/networkx/search.cpp src/networkx/triangles.cpp)
set(bindings src/frames.cpp src/graphs.cpp src/keywords.cpp src/module.cpp src/networkx.cpp src/task.cpp
             src/worker.cpp)
hunch_own_library(hunch_python_loops ${loops})
hunch_linked_first(hunch_python_loops)
target_link_libraries(hunch_python_loops PRIVATE Python::Module)
target_compile_options(hunch_python_loops PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O2>)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${bindings})
hunch_own_target(_core)
hunch_unoptimised(_core)
hunch_unoptimised(nanobind-static)
target_link_libraries(_core PRIVATE hunch::compiled hunch_python_loops hunch_driver)

install(TARGETS _core LIBRARY DESTINATION hunch COMPONENT python EXCLUDE_FROM_ALL)
