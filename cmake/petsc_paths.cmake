# Lets pkg-config find the PETSc and SLEPc that PETSC_DIR, SLEPC_DIR and PETSC_ARCH name, as CMake
# variables or in the environment; or else those of the active conda environment, if it has them.
if(DEFINED ENV{CONDA_PREFIX} AND EXISTS "$ENV{CONDA_PREFIX}/lib/pkgconfig/PETSc.pc")
  set(ENV{PKG_CONFIG_PATH} "$ENV{CONDA_PREFIX}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
foreach(whittle_variable PETSC_ARCH SLEPC_DIR PETSC_DIR)
  if(NOT DEFINED ${whittle_variable})
    set(${whittle_variable} "$ENV{${whittle_variable}}")
  endif()
  set(whittle_root "${${whittle_variable}}")
  if(whittle_root STREQUAL "" OR whittle_variable STREQUAL PETSC_ARCH)
    continue()
  endif()
  if(NOT IS_DIRECTORY "${whittle_root}")
    message(FATAL_ERROR "${whittle_variable} is ${whittle_root}, which is not a folder")
  endif()
  set(ENV{PKG_CONFIG_PATH}
    "${whittle_root}/${PETSC_ARCH}/lib/pkgconfig:${whittle_root}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endforeach()
