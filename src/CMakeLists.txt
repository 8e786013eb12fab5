# The driver, which both programs and the Python module share.
find_package(Threads REQUIRED)

# Its loops over the vertices.
set(loops driver/shown.cpp driver/table.cpp)
hunch_own_library(hunch_driver_loops ${loops})
hunch_linked_first(hunch_driver_loops)

file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS driver/*.cpp kernels/*.cpp)
list(REMOVE_ITEM sources ${loops})
hunch_own_library(hunch_driver ${sources})
hunch_unoptimised(hunch_driver)
# This also keeps the descriptors, which nothing refers to.
hunch_linked_first(hunch_driver hunch_compiled hunch_driver_loops)
target_link_libraries(hunch_driver PUBLIC hunch_driver_loops Threads::Threads)
target_compile_definitions(hunch_driver INTERFACE HUNCH_VERSION="${PROJECT_VERSION}")
