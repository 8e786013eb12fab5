# Settings for the project's own programs. None of them reaches a consumer.
function(hunch_own_settings target)
  # Our headers also come through those imported targets, and must not lose their warnings.
  set_target_properties(${target} PROPERTIES CXX_STANDARD 20 CXX_EXTENSIONS OFF
                                             CXX_SCAN_FOR_MODULES OFF NO_SYSTEM_FROM_IMPORTED ON)
  target_compile_options(${target} PRIVATE
    $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-Wall -Wextra -Wpedantic>)
  # GCC 12 sees an overlap that is not there wherever a literal is added to a temporary string.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
endfunction()

# Where the program is built, all share its compiled library. Other builds test the headers alone.
function(hunch_own_target target)
  hunch_own_settings(${target})
  target_link_libraries(${target} PRIVATE hunch::hunch $<TARGET_NAME_IF_EXISTS:hunch::archive>
                        $<TARGET_NAME_IF_EXISTS:hunch::xml> $<TARGET_NAME_IF_EXISTS:hunch::json>
                        $<$<OR:$<BOOL:${HUNCH_BUILD_PROGRAM}>,$<BOOL:${HUNCH_BUILD_PYTHON}>>:hunch::compiled>)
endfunction()

# For code whose time does not grow with the graph. Optimising it would take longer than it saves.
function(hunch_unoptimised target)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)
endfunction()

# A linker keeps the first copy of an inline function, and reads a program's own objects before any
# archive. So this library's objects go ahead of them, after those of the libraries named next, and
# no unoptimised copy can replace one of theirs.
function(hunch_linked_first target)
  foreach(library IN LISTS ARGN ITEMS ${target})
    target_link_options(${target} INTERFACE $<BUILD_INTERFACE:$<TARGET_OBJECTS:${library}>>)
  endforeach()
  # The Python module links it too. Hidden symbols keep its calls as direct as a program's.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON)
endfunction()

# In a unity build it is one file, so that the headers are read once.
function(hunch_own_library target)
  add_library(${target} STATIC ${ARGN})
  hunch_own_target(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/src/driver)
endfunction()

if(HUNCH_BUILD_PROGRAM OR HUNCH_BUILD_PYTHON)
  hunch_own_settings(hunch_compiled)
  hunch_linked_first(hunch_compiled)
endif()
