cmake_minimum_required(VERSION 3.22)
project(Whittle VERSION 0.1.0 LANGUAGES C CXX)

option(WHITTLE_TESTS "Build the tests, examples and benchmarks" OFF)
option(WHITTLE_WARNINGS_AS_ERRORS "Fail on a compiler warning in the library or program" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(LAPACK REQUIRED)
find_package(Threads REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSc REQUIRED IMPORTED_TARGET PETSc>=3.18)
pkg_check_modules(SLEPc REQUIRED IMPORTED_TARGET SLEPc>=3.18)
pkg_check_modules(Cairo REQUIRED IMPORTED_TARGET cairo)
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

# What code inside the project compiles with, and users of the library do not.
add_library(whittle_internal INTERFACE)
target_include_directories(whittle_internal INTERFACE src)
target_include_directories(whittle_internal SYSTEM INTERFACE
  ${CHOLMOD_INCLUDE_DIR} ${RANDOM123_INCLUDE_DIR})
target_compile_options(whittle_internal INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -fopenmp-simd -fno-math-errno
  $<$<CXX_COMPILER_ID:GNU>:-ffp-contract=fast -fno-semantic-interposition>)

set(library_patterns petsc mesh io fem solve boundary prior prior/variance infer)
list(TRANSFORM library_patterns REPLACE ".+" "src/\\0/*.cpp")
file(GLOB library_sources CONFIGURE_DEPENDS ${library_patterns})
add_library(whittle ${library_sources})
add_library(Whittle::whittle ALIAS whittle)
target_include_directories(whittle PUBLIC include)
target_compile_features(whittle PUBLIC cxx_std_17)
target_link_libraries(whittle
  PUBLIC PkgConfig::PETSc MPI::MPI_CXX
  PRIVATE whittle_internal PkgConfig::SLEPc ${CHOLMOD_LIBRARY} LAPACK::LAPACK ${CMAKE_DL_LIBS})

# The writers belong to the program, so that the library does not depend on Cairo.
file(GLOB program_sources CONFIGURE_DEPENDS src/cli/*.cpp src/io/output/*.cpp)
add_executable(whittle_program ${program_sources})
set_target_properties(whittle_program PROPERTIES OUTPUT_NAME whittle)
target_compile_definitions(whittle_program PRIVATE WHITTLE_VERSION="${PROJECT_VERSION}")
target_link_libraries(whittle_program
  PRIVATE whittle whittle_internal PkgConfig::Cairo nlohmann_json::nlohmann_json Threads::Threads)

if(WHITTLE_WARNINGS_AS_ERRORS)
  target_compile_options(whittle PRIVATE -Werror)
  target_compile_options(whittle_program PRIVATE -Werror)
endif()

if(WHITTLE_TESTS)
  enable_testing()
  add_subdirectory(bench)
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
