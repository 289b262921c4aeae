find_package(Catch2 2.13 REQUIRED)
if(NOT whittle_has_PYTHON)
  message(FATAL_ERROR "The tests need the program and the Python package")
endif()

file(GLOB test_sources CONFIGURE_DEPENDS */*.cpp ../src/io/outline/*.cpp
  ../src/io/output/scale.cpp)
add_executable(whittle_tests ${test_sources})
target_include_directories(whittle_tests PRIVATE .)
target_link_libraries(whittle_tests PRIVATE whittle_lower whittle_upper Catch2::Catch2
  nlohmann_json::nlohmann_json)
target_compile_definitions(whittle_tests PRIVATE WHITTLE_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/io/samples")
target_compile_options(whittle_tests PRIVATE -O1)
target_precompile_headers(whittle_tests PRIVATE <catch2/catch.hpp> <petscdmplex.h>)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

# So that the full build notices when a stand-in for a format no longer fits its header.
file(GLOB stand_ins CONFIGURE_DEPENDS ../src/io/absent/*.cpp)
add_library(whittle_stand_ins OBJECT ${stand_ins})
target_link_libraries(whittle_stand_ins PRIVATE whittle_public whittle_internal)

set(test_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OPENBLAS_NUM_THREADS=1
  OMP_NUM_THREADS=1 OMPI_MCA_btl=self,vader
  PYTHONDONTWRITEBYTECODE=1 WHITTLE=$<TARGET_FILE:whittle_program> MPIEXEC=${MPIEXEC_EXECUTABLE}
  PYTHON=${Python_EXECUTABLE})

function(whittle_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900
    # Open MPI jobs that start together race to make a shared folder.
    ENVIRONMENT "${test_environment};OMPI_MCA_orte_tmpdir_base=/tmp/whittle-$ENV{USER}-${name}")
endfunction()

function(library_test name ranks)
  whittle_test(${name} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
               $<TARGET_FILE:whittle_tests> ${ARGN})
  # Ranks that wait for each other are many times slower when other tests share their cores.
  set_tests_properties(${name} PROPERTIES PROCESSORS ${ranks})
endfunction()

# The tests of a layer are in its folder, and have its name as a tag.
foreach(layer petsc algebra solve matern mesh boundary space prior infer)
  if(test_sources MATCHES "/tests/${layer}/test_")
    library_test(${layer}_on_1_rank 1 [${layer}])
    library_test(${layer}_on_3_ranks 3 [${layer}])
  endif()
endforeach()
foreach(instructions portable avx2)
  library_test(kernels_${instructions} 1 [kernels] -- -whittle_instructions ${instructions})
endforeach()
library_test(io 1 [io])
library_test(no_leaks 2 [leaks] -- -malloc_dump)
set_tests_properties(no_leaks PROPERTIES FAIL_REGULAR_EXPRESSION "[0-9]+ bytes")

file(GLOB program_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(path ${program_tests})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "program_\\1" name ${path})
  whittle_test(${name} ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider ${path})
endforeach()

set(ways_to_install installed lean)
execute_process(COMMAND ${Python_EXECUTABLE} -c "import pip, scikit_build_core"
  RESULT_VARIABLE lacks_build_back_end ERROR_QUIET)
if(lacks_build_back_end)
  message(STATUS "Whittle: this Python lacks pip or scikit-build-core, so pip is not tested")
else()
  list(APPEND ways_to_install pip)
endif()
foreach(way ${ways_to_install})
  whittle_test(install_${way} ${CMAKE_CURRENT_SOURCE_DIR}/install/${way} ${PROJECT_BINARY_DIR})
  # Without ccache they compile everything again.
  set_tests_properties(install_${way} PROPERTIES TIMEOUT 3600 COST 100)
endforeach()
# The longest go first, so that no core idles at the end.
set_tests_properties(program_extension program_figures PROPERTIES COST 100)

foreach(example ${whittle_examples})
  whittle_test(${example} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:${example}>)
endforeach()

# These between them touch every dependency. CI runs only them on its second stack.
get_property(dependency_tests DIRECTORY PROPERTY TESTS)
list(FILTER dependency_tests INCLUDE REGEX "^(petsc|space)_on|^(mesh|solve|prior|infer)_on_3|^no_leaks|\
^program_(.*python|dolfinx|formats|output|mesh_files|solver_options)|^install_(installed|pip)")
set_tests_properties(${dependency_tests} PROPERTIES LABELS dependencies)
