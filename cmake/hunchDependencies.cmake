# The optional libraries, found alike by the source tree and by the installed package.

# Defines hunch::NAME, which is hunch::hunch with one more library. It is an imported target, so
# that a consumer can export a target that links it.
function(hunch_add_optional name library definition)
  if(NOT TARGET hunch::${name})
    add_library(hunch::${name} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(hunch::${name} INTERFACE hunch::hunch ${library})
    target_compile_definitions(hunch::${name} INTERFACE ${definition})
  endif()
endfunction()

# Sets hunch_found_libraries and hunch_found_definitions, and defines those of hunch::archive,
# hunch::xml and hunch::json that it can.
macro(hunch_find_dependencies)
  set(hunch_found_libraries "")
  set(hunch_found_definitions "")

  if(NOT DEFINED HUNCH_USE_OPENMP OR HUNCH_USE_OPENMP)
    find_package(OpenMP QUIET COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
      list(APPEND hunch_found_libraries OpenMP::OpenMP_CXX)
    else()
      message(STATUS "hunch: OpenMP was not found, so everything runs on one thread")
    endif()
  endif()

  if(NOT DEFINED HUNCH_USE_ZLIB OR HUNCH_USE_ZLIB)
    find_package(ZLIB QUIET)
    if(ZLIB_FOUND)
      list(APPEND hunch_found_libraries ZLIB::ZLIB)
      list(APPEND hunch_found_definitions HUNCH_WITH_ZLIB)
    else()
      message(STATUS "hunch: zlib was not found, so gzip files cannot be read")
    endif()
  endif()

  # ISA-L works beside zlib, and CMake has no module for it.
  if(hunch_found_definitions MATCHES "HUNCH_WITH_ZLIB"
     AND (NOT DEFINED HUNCH_USE_ISAL OR HUNCH_USE_ISAL))
    find_path(HUNCH_ISAL_INCLUDE_DIR isa-l/igzip_lib.h)
    find_library(HUNCH_ISAL_LIBRARY isal)
    mark_as_advanced(HUNCH_ISAL_INCLUDE_DIR HUNCH_ISAL_LIBRARY)
    if(HUNCH_ISAL_INCLUDE_DIR AND HUNCH_ISAL_LIBRARY)
      if(NOT TARGET hunch::isal)
        add_library(hunch::isal UNKNOWN IMPORTED GLOBAL)
        set_target_properties(hunch::isal PROPERTIES IMPORTED_LOCATION "${HUNCH_ISAL_LIBRARY}"
                              INTERFACE_INCLUDE_DIRECTORIES "${HUNCH_ISAL_INCLUDE_DIR}")
      endif()
      list(APPEND hunch_found_libraries hunch::isal)
      list(APPEND hunch_found_definitions HUNCH_WITH_ISAL)
    endif()
  endif()

  find_package(LibArchive QUIET)
  if(LibArchive_FOUND)
    hunch_add_optional(archive LibArchive::LibArchive HUNCH_WITH_LIBARCHIVE)
  endif()

  find_package(EXPAT QUIET)
  if(EXPAT_FOUND)
    hunch_add_optional(xml EXPAT::EXPAT HUNCH_WITH_EXPAT)
  endif()

  # The header alone is enough, so a consumer needs none of the library's own targets.
  find_path(HUNCH_NLOHMANN_JSON_INCLUDE_DIR nlohmann/json.hpp)
  mark_as_advanced(HUNCH_NLOHMANN_JSON_INCLUDE_DIR)
  if(HUNCH_NLOHMANN_JSON_INCLUDE_DIR AND NOT TARGET hunch::json)
    hunch_add_optional(json "" HUNCH_WITH_NLOHMANN_JSON)
    target_include_directories(hunch::json SYSTEM INTERFACE "${HUNCH_NLOHMANN_JSON_INCLUDE_DIR}")
  endif()

  # YAJL stands in where that is missing. CMake has no module for it.
  find_path(HUNCH_YAJL_INCLUDE_DIR yajl/yajl_parse.h)
  find_library(HUNCH_YAJL_LIBRARY yajl)
  mark_as_advanced(HUNCH_YAJL_INCLUDE_DIR HUNCH_YAJL_LIBRARY)
  if(HUNCH_YAJL_INCLUDE_DIR AND HUNCH_YAJL_LIBRARY AND NOT TARGET hunch::json)
    hunch_add_optional(json "${HUNCH_YAJL_LIBRARY}" HUNCH_WITH_YAJL)
    target_include_directories(hunch::json SYSTEM INTERFACE "${HUNCH_YAJL_INCLUDE_DIR}")
  endif()
endmacro()

# All that a library and a program must agree on to be linked: the compiler, its flags but for
# warnings, optimisation and debugging, and the optional libraries.
function(hunch_describe_toolchain variable)
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${type}}")
  get_directory_property(options COMPILE_OPTIONS)
  get_directory_property(definitions COMPILE_DEFINITIONS)
  list(APPEND flags ${options} ${definitions})
  list(FILTER flags EXCLUDE REGEX "^-(W[^p]|W?pedantic|O[0-3gsz]?$|g|DNDEBUG$)")
  foreach(name archive xml json)
    if(TARGET hunch::${name})
      list(APPEND flags ${name})
    endif()
  endforeach()
  get_target_property(libraries hunch::hunch INTERFACE_LINK_LIBRARIES)
  string(REGEX REPLACE "\\$<BUILD_INTERFACE:|>" "" libraries "${libraries}")
  string(REGEX MATCH "^[0-9]+" major "${CMAKE_CXX_COMPILER_VERSION}")
  set(${variable} ${CMAKE_SYSTEM_NAME} ${CMAKE_SYSTEM_PROCESSOR} ${CMAKE_CXX_COMPILER_ID} ${major} ${flags}
                  ${libraries} PARENT_SCOPE)
endfunction()

# Defines hunch::distributed, where MPI and PETSc are found. Nothing else looks for those.
# HUNCH_PETSC is the name that pkg-config knows PETSc by; PETSC_DIR and PETSC_ARCH are heeded.
function(hunch_find_distributed)
  if(TARGET hunch::distributed)
    return()
  endif()
  set(HUNCH_PETSC PETSc CACHE STRING "PETSc's name for pkg-config, such as PETSc64 on Debian")
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  find_package(PkgConfig QUIET)
  if(NOT MPI_CXX_FOUND OR NOT PKG_CONFIG_FOUND)
    return()
  endif()
  if(DEFINED ENV{PETSC_DIR})
    list(PREPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}")
  endif()
  pkg_check_modules(hunch_petsc QUIET ${HUNCH_PETSC}>=3.18)
  if(hunch_petsc_FOUND)
    hunch_add_optional(distributed "${hunch_petsc_LINK_LIBRARIES};${MPI_CXX_LIBRARIES}" OMPI_SKIP_MPICXX)
    target_compile_definitions(hunch::distributed INTERFACE MPICH_SKIP_MPICXX)
    target_link_options(hunch::distributed INTERFACE "SHELL:${MPI_CXX_LINK_FLAGS}")
    foreach(folder IN LISTS hunch_petsc_INCLUDE_DIRS MPI_CXX_INCLUDE_DIRS)
      # As a flag, so that it holds where the includes of imported targets are not taken as the system's.
      target_compile_options(hunch::distributed INTERFACE "SHELL:-isystem \"${folder}\"")
    endforeach()
  endif()
endfunction()
