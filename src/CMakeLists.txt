# The driver, which both programs and the Python module share.
find_package(Threads REQUIRED)

# Its loops over a graph need the builder and the writers, so they are compiled in the same file.
set(loops driver/changed.cpp driver/reshape.cpp driver/shown.cpp driver/table.cpp)
target_sources(hunch_compiled PRIVATE ${loops})
set_source_files_properties(${loops} TARGET_DIRECTORY hunch_compiled PROPERTIES UNITY_GROUP graphs)

file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS driver/*.cpp kernels/*.cpp)
list(REMOVE_ITEM sources ${loops})
hunch_own_library(hunch_driver ${sources})
hunch_unoptimised(hunch_driver)
# This also keeps the descriptors, which nothing refers to.
hunch_linked_first(hunch_driver hunch_compiled)
target_link_libraries(hunch_driver PUBLIC Threads::Threads)
target_compile_definitions(hunch_driver PUBLIC HUNCH_VERSION="${PROJECT_VERSION}")
