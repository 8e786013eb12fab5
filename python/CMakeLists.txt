find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

set(hot_sources src/graphs.cpp)
set(cold_sources src/keywords.cpp src/module.cpp src/task.cpp src/worker.cpp)
add_compile_definitions(HUNCH_VERSION="${PROJECT_VERSION}")
if(SKBUILD AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  include(QuickBuild.cmake)
else()
  nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${hot_sources} ${cold_sources})
  hunch_own_target(_core)
  target_link_libraries(_core PRIVATE hunch_jobs)
endif()

install(TARGETS _core LIBRARY DESTINATION hunch COMPONENT python EXCLUDE_FROM_ALL)
