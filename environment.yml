# A current PETSc from conda-forge, with all that the build and the tests need.
name: whittle
channels:
  - conda-forge
dependencies:
  # The library
  - gcc
  - gxx
  - cmake
  - ninja
  - ccache
  - pkg-config
  - openmpi
  - petsc=3.25.5=real*  # DOLFINx 0.11 needs a PETSc below 3.26.
  - slepc=3.25
  - suitesparse
  # File formats and pictures
  - hdf5=1.14.*=mpi*
  - libnetcdf=*=mpi*
  - pugixml
  - zlib
  - liblzma-devel
  - nlohmann_json
  - cairo
  - gmsh
  # The Python package
  - python=3.13
  - pip
  - scikit-build-core
  - pybind11
  - numpy
  - mpi4py
  - petsc4py
  - fenics-dolfinx=0.11
  # The tests
  - git
  - catch2=2
  - pytest
  - scipy
  - meshio
  - h5py
  - netcdf4
  - pillow
  - matplotlib-base
