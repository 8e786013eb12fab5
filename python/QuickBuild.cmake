# The module as pip builds it, while someone waits. The sources are those of the program, read as
# three files so that little is compiled twice, and only the kernels get all the optimisation.

function(sources_of target variable)
  get_target_property(sources ${target} SOURCES)
  get_target_property(folder ${target} SOURCE_DIR)
  list(TRANSFORM sources PREPEND ${folder}/ REGEX "^[^/]")
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

function(add_part name)
  add_library(${name} OBJECT ${ARGN})
  hunch_own_settings(${name})
  hunch_own_library(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_definitions(${name} PRIVATE HUNCH_COMPILED)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/src/driver)
  target_link_libraries(${name} PRIVATE ${libraries} nanobind-static)
endfunction()

get_target_property(libraries hunch_compiled LINK_LIBRARIES)
sources_of(hunch_compiled kernels)
sources_of(hunch_cli options)
sources_of(hunch_jobs jobs)
set(graphs ${kernels})
list(FILTER graphs INCLUDE REGEX "/(graphs|methods)\\.cpp$")
list(REMOVE_ITEM kernels ${graphs})

# A linker keeps the first copy of a template, so the best optimised come first.
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS $<TARGET_OBJECTS:part_1_kernels>
                    $<TARGET_OBJECTS:part_2_graphs> $<TARGET_OBJECTS:part_3_rest>)
target_link_libraries(_core PRIVATE ${libraries})
add_part(part_1_kernels ${kernels})
add_part(part_2_graphs ${graphs} ${hot_sources})
add_part(part_3_rest ${options} ${jobs} ${cold_sources})
target_compile_options(part_2_graphs PRIVATE -O2 -ftree-vectorize)
target_compile_options(part_3_rest PRIVATE -O1)
target_compile_options(nanobind-static PRIVATE -O1)

# The kernels take as long as all the others, and should have a core to themselves.
set_property(GLOBAL APPEND PROPERTY JOB_POOLS beside_kernels=1)
set_target_properties(part_2_graphs part_3_rest nanobind-static PROPERTIES JOB_POOL_COMPILE beside_kernels)
