include(CMakePackageConfigHelpers)

if(HUNCH_INSTALL_COMPILED)
  set_target_properties(hunch_compiled PROPERTIES EXCLUDE_FROM_ALL OFF POSITION_INDEPENDENT_CODE ON)
  set(hunch_archive ${CMAKE_STATIC_LIBRARY_PREFIX}hunch_compiled${CMAKE_STATIC_LIBRARY_SUFFIX})
  install(FILES $<TARGET_FILE:hunch_compiled> TYPE LIB RENAME ${hunch_archive})
  hunch_describe_toolchain(hunch_built_with)
endif()

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/hunch)
configure_package_config_file(cmake/hunchConfig.cmake.in hunchConfig.cmake
                              INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR)
# A program written against one release works with every later one.
write_basic_package_version_file(hunchConfigVersion.cmake COMPATIBILITY AnyNewerVersion
                                 ARCH_INDEPENDENT)

install(TARGETS hunch EXPORT hunchTargets)
install(EXPORT hunchTargets NAMESPACE hunch:: DESTINATION ${package_dir})
install(DIRECTORY include/hunch TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/hunchConfig.cmake ${PROJECT_BINARY_DIR}/hunchConfigVersion.cmake
              cmake/hunchDependencies.cmake DESTINATION ${package_dir})
install(DIRECTORY src/compiled src/kernels DESTINATION ${package_dir})
install(FILES LICENSE TYPE DOC)
if(TARGET hunch_program)
  install(TARGETS hunch_program)
endif()
if(TARGET hunch_mpi)
  install(TARGETS hunch_mpi OPTIONAL)
endif()
