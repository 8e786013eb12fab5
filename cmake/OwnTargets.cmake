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

# For a library that the Python module links too. Hidden symbols keep its calls as direct as a program's.
function(hunch_own_library target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON)
endfunction()

if(HUNCH_BUILD_PROGRAM OR HUNCH_BUILD_PYTHON)
  hunch_own_settings(hunch_compiled)
  hunch_own_library(hunch_compiled)
endif()
