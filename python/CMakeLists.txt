find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS src/graphs.cpp src/keywords.cpp
                    src/module.cpp src/task.cpp src/worker.cpp)
hunch_own_target(_core)
target_link_libraries(_core PRIVATE hunch_jobs)
target_compile_definitions(_core PRIVATE HUNCH_VERSION="${PROJECT_VERSION}")
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)

install(TARGETS _core LIBRARY DESTINATION hunch COMPONENT python EXCLUDE_FROM_ALL)
