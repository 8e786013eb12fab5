find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS src/graphs.cpp src/keywords.cpp src/module.cpp
                    src/task.cpp src/worker.cpp)
hunch_own_target(_core)
hunch_unoptimised(_core)
hunch_unoptimised(nanobind-static)
target_link_libraries(_core PRIVATE hunch_driver)

install(TARGETS _core LIBRARY DESTINATION hunch COMPONENT python EXCLUDE_FROM_ALL)
