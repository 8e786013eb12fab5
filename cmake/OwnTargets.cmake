# Settings for the project's own programs. None of them reaches a consumer.
function(hunch_own_target target)
  target_link_libraries(${target} PRIVATE hunch::hunch $<TARGET_NAME_IF_EXISTS:hunch::archive>
                        $<TARGET_NAME_IF_EXISTS:hunch::xml> $<TARGET_NAME_IF_EXISTS:hunch::json>)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 20 CXX_EXTENSIONS OFF
                                             CXX_SCAN_FOR_MODULES OFF)
  target_compile_options(${target} PRIVATE
    $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-Wall -Wextra -Wpedantic>)
endfunction()
