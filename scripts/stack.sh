# shellcheck shell=bash
# For the other scripts to source. Sets `root` to the checkout, `conda` to the active conda
# environment if it has a PETSc, and `build` to the build folder.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
conda=
[[ ! -f ${CONDA_PREFIX:-/nowhere}/lib/pkgconfig/PETSc.pc ]] || conda=$CONDA_PREFIX

# A build folder serves one stack. The first to be used gets build/.
build=$root/build
if [[ -f $build/CMakeCache.txt ]]; then
  owner=$(sed -n 's/^WHITTLE_CONDA:INTERNAL=//p' "$build/CMakeCache.txt")
  [[ -z $owner$conda || $owner -ef $conda ]] || build+=-$(basename "${conda:-system}")
fi

# The tests of installing compile copies of the sources, and ccache then has the objects already.
if command -v ccache > /dev/null; then
  export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER-ccache}
  export CCACHE_BASEDIR=$root
fi
