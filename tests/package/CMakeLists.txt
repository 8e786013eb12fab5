# A user's project. `check` copies it and an example out of the checkout, and builds it in each way.
cmake_minimum_required(VERSION 3.21)
project(consumer CXX)

if(WAY STREQUAL find_package)
  find_package(hunch 0.1 REQUIRED COMPONENTS archive)
elseif(WAY STREQUAL add_subdirectory)
  add_subdirectory(${HUNCH_SOURCE} hunch)
else()
  include(FetchContent)
  FetchContent_Declare(hunch GIT_REPOSITORY file://${HUNCH_SOURCE} GIT_TAG main)
  FetchContent_MakeAvailable(hunch)
endif()

add_executable(example example.cpp)
target_link_libraries(example PRIVATE hunch::hunch)
