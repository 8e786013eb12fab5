include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/hunch)
configure_package_config_file(cmake/hunchConfig.cmake.in hunchConfig.cmake
                              INSTALL_DESTINATION ${package_dir})
# A program written against one release works with every later one.
write_basic_package_version_file(hunchConfigVersion.cmake COMPATIBILITY AnyNewerVersion
                                 ARCH_INDEPENDENT)

install(TARGETS hunch EXPORT hunchTargets)
install(EXPORT hunchTargets NAMESPACE hunch:: DESTINATION ${package_dir})
install(DIRECTORY include/hunch TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/hunchConfig.cmake ${PROJECT_BINARY_DIR}/hunchConfigVersion.cmake
              cmake/hunchDependencies.cmake DESTINATION ${package_dir})
install(DIRECTORY src/compiled DESTINATION ${package_dir})
install(FILES LICENSE TYPE DOC)
if(TARGET hunch_program)
  install(TARGETS hunch_program)
endif()
if(TARGET hunch_mpi)
  install(TARGETS hunch_mpi OPTIONAL)
endif()
