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
  - petsc>=3.25=real*
  - slepc
  - suitesparse
  - libblas=*=*openblas
  - libopenblas=*=pthreads*
  # File formats and pictures
  - hdf5=*=mpi*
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
  - fenics-dolfinx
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
