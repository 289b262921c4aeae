# Each source is compiled once. The shared library holds the lower and the upper layers. The front
# ends link it for what is public, and their own copy of the lower layers for files and options.
set(lower_layers support petsc algebra mesh io)
set(upper_layers solve matern boundary space prior infer c)

function(whittle_sources result)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# An optional format has either its own sources, which match the pattern, and the libraries that
# follow, or else a file in io/absent that says which package it needs.
macro(whittle_format part condition pattern stand_in)
  if(${condition})
    list(APPEND ${part}_libraries ${ARGN})
  else()
    list(FILTER ${part}_sources EXCLUDE REGEX "^io/.*(${pattern})")
    list(APPEND ${part}_sources io/absent/${stand_in})
  endif()
endmacro()

# What users of the library compile with.
add_library(whittle_public INTERFACE)
set_target_properties(whittle_public PROPERTIES EXPORT_NAME headers)
target_include_directories(whittle_public INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(whittle_public INTERFACE cxx_std_17)
target_compile_definitions(whittle_public INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(whittle_public INTERFACE PkgConfig::PETSc MPI::MPI_C)

# What code inside the project compiles with as well.
add_library(whittle_internal INTERFACE)
target_include_directories(whittle_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(whittle_internal INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -fopenmp-simd -fno-math-errno
  $<$<CXX_COMPILER_ID:GNU>:-ffp-contract=fast -fno-semantic-interposition -Wno-psabi>)

if(WHITTLE_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()

whittle_sources(lower_sources ${lower_layers})
list(FILTER lower_sources EXCLUDE REGEX "^io/(output|outline|absent)/")
if(whittle_has_PUGIXML AND whittle_has_HDF5)
  set(reads_xdmf ON)
endif()
whittle_format(lower whittle_has_PUGIXML "xml|vtu|vtk|compress" xml.cpp
  whittle_pugixml whittle_zlib whittle_liblzma)
whittle_format(lower reads_xdmf "xdmf|hdf5" xdmf.cpp whittle_HDF5)
whittle_format(lower whittle_has_NETCDF "exodus|netcdf" exodus.cpp whittle_netCDF)
add_library(whittle_lower OBJECT ${lower_sources})
target_link_libraries(whittle_lower
  PUBLIC whittle_public whittle_internal ${lower_libraries} LAPACK::LAPACK)

whittle_sources(upper_sources ${upper_layers})
add_library(whittle_upper OBJECT ${upper_sources})
target_link_libraries(whittle_upper
  PUBLIC whittle_lower PkgConfig::SLEPc whittle_CHOLMOD ${CMAKE_DL_LIBS})
set_target_properties(whittle_lower whittle_upper PROPERTIES POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

# Shared, so that a user links nothing but it and PETSc.
add_library(whittle SHARED)
add_library(Whittle::whittle ALIAS whittle)
set_target_properties(whittle PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_libraries(whittle PUBLIC whittle_public PRIVATE whittle_lower whittle_upper)
target_link_options(whittle PRIVATE LINKER:-Bsymbolic-functions LINKER:--no-undefined
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
if(NOT WHITTLE_PROGRAM)
  return()
endif()

# An archive, so that a front end takes only the objects that it uses.
add_library(whittle_lower_archive STATIC)
target_link_libraries(whittle_lower_archive PUBLIC whittle_lower)

# The writers and outlines belong to the program, so that the library needs neither Cairo nor JSON.
whittle_sources(program_sources cli io)
list(FILTER program_sources INCLUDE REGEX "^cli/|^io/(output|outline)/")
whittle_format(program whittle_has_HDF5 "xdmf|hdf5" xdmf_sink.cpp whittle_HDF5)
whittle_format(program whittle_has_CAIRO "png|canvas|axes" png_writer.cpp whittle_Cairo)
whittle_format(program whittle_has_NETCDF "netcdf" netcdf_writer.cpp whittle_netCDF)
add_executable(whittle_program ${program_sources})
set_target_properties(whittle_program PROPERTIES
  OUTPUT_NAME whittle RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(whittle_program PRIVATE whittle whittle_lower_archive ${program_libraries}
  nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})

if(whittle_has_PYTHON)
  add_subdirectory(python)
endif()
