cmake_minimum_required(VERSION 3.22)
project(Whittle VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Whittle-Matern Gaussian priors on a mesh, on PETSc")

option(WHITTLE_PROGRAM "Build the program and the Python package, and install" ${PROJECT_IS_TOP_LEVEL})
option(WHITTLE_TESTS "Build the tests, examples and benchmarks" OFF)
option(WHITTLE_WARNINGS_AS_ERRORS "Fail on a compiler warning in the library or program" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/petsc_paths.cmake)
find_package(MPI REQUIRED COMPONENTS C)
find_package(LAPACK REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSc REQUIRED IMPORTED_TARGET GLOBAL PETSc>=3.18)
pkg_check_modules(SLEPc REQUIRED IMPORTED_TARGET SLEPc>=3.18)
pkg_check_modules(Formats REQUIRED IMPORTED_TARGET pugixml zlib liblzma)
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-mpi hdf5)
pkg_search_module(NetCDF REQUIRED IMPORTED_TARGET netcdf-mpi netcdf)
# Debian's pkg-config file for the MPI build leaves out its headers.
find_path(NETCDF_INCLUDE_DIR netcdf.h REQUIRED
  HINTS ${NetCDF_INCLUDE_DIRS} /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/netcdf/mpi/include)
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)

# What code inside the project compiles with, and users of the library do not.
add_library(whittle_internal INTERFACE)
target_include_directories(whittle_internal INTERFACE src)
target_include_directories(whittle_internal SYSTEM INTERFACE
  ${CHOLMOD_INCLUDE_DIR} ${NETCDF_INCLUDE_DIR})
target_compile_options(whittle_internal INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -fopenmp-simd -fno-math-errno
  $<$<CXX_COMPILER_ID:GNU>:-ffp-contract=fast -fno-semantic-interposition -Wno-psabi>)

# Shared, so that a user links nothing but it and PETSc.
set(library_patterns support petsc algebra solve matern mesh io boundary space prior infer c)
list(TRANSFORM library_patterns REPLACE ".+" "src/\\0/*.cpp")
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS ${library_patterns})
list(FILTER library_sources EXCLUDE REGEX "/src/io/output/")
add_library(whittle SHARED ${library_sources})
add_library(Whittle::whittle ALIAS whittle)
set_target_properties(whittle PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(whittle PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(whittle PUBLIC cxx_std_17)
target_compile_definitions(whittle PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(whittle
  PUBLIC PkgConfig::PETSc MPI::MPI_C
  PRIVATE $<BUILD_INTERFACE:whittle_internal> PkgConfig::SLEPc PkgConfig::Formats PkgConfig::HDF5
          PkgConfig::NetCDF ${CHOLMOD_LIBRARY} LAPACK::LAPACK ${CMAKE_DL_LIBS})
target_link_options(whittle PRIVATE LINKER:-Bsymbolic-functions)
if(NOT WHITTLE_PROGRAM)
  return()
endif()

# The writers belong to the program, so that the library does not depend on Cairo.
find_package(Threads REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
pkg_check_modules(Cairo REQUIRED IMPORTED_TARGET cairo)
file(GLOB program_sources CONFIGURE_DEPENDS src/cli/*.cpp src/io/output/*.cpp)
add_executable(whittle_program ${program_sources})
set_target_properties(whittle_program PROPERTIES OUTPUT_NAME whittle)
target_compile_definitions(whittle_program PRIVATE WHITTLE_VERSION="${PROJECT_VERSION}")
target_link_libraries(whittle_program PRIVATE whittle whittle_internal PkgConfig::Cairo
  PkgConfig::HDF5 nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})

add_subdirectory(src/python)
include(cmake/install.cmake)

foreach(target whittle whittle_program whittle_python)
  if(WHITTLE_WARNINGS_AS_ERRORS AND TARGET ${target})
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endforeach()

if(WHITTLE_TESTS)
  enable_testing()
  add_subdirectory(bench)
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
