find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS src/graphs.cpp src/keywords.cpp
                    src/module.cpp src/task.cpp src/worker.cpp)
hunch_own_target(_core)
target_link_libraries(_core PRIVATE hunch_jobs)
target_compile_definitions(_core PRIVATE HUNCH_VERSION="${PROJECT_VERSION}")

# Someone is waiting for pip. The kernels and the readers keep their optimisation, and the code
# around them gets less. Their objects come first, as a linker keeps the first copy of a template.
if(SKBUILD AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  foreach(target hunch_cli hunch_jobs nanobind-static)
    target_compile_options(${target} PRIVATE -O1)
  endforeach()
  target_sources(_core PRIVATE $<TARGET_OBJECTS:hunch_compiled>)
  foreach(target _core hunch_cli hunch_compiled hunch_jobs)
    # GCC would spend a tenth of its time collecting garbage.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>)
  endforeach()
endif()

install(TARGETS _core LIBRARY DESTINATION hunch COMPONENT python EXCLUDE_FROM_ALL)
