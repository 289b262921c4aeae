# shellcheck shell=bash
# For the tests of installing to source. Each takes the build folder, and works in a scratch folder.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$(realpath "${1:-$root/build}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "failed: $BASH_COMMAND"; tail -n 40 "$scratch/output.txt"' ERR
set -E
cd "$scratch" || exit

cached() { sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"; }
quietly() { "$@" > "$scratch/output.txt" 2>&1; }
printed() { grep -q "$1" "$scratch/output.txt"; }
expect() { quietly "${@:2}" && printed "$1"; }
expect_failure() { ! quietly "${@:2}" && printed "$1"; }

# ccache has the build's objects for a copy of the sources that is compiled with the same flags, in a
# folder of its own just below the copy's top.
export CCACHE_BASEDIR=$scratch
# shellcheck disable=SC2034
same_flags=-DWHITTLE_WARNINGS_AS_ERRORS=$(cached WHITTLE_WARNINGS_AS_ERRORS)

# A git repository of the sources, as they are in the checkout.
make_repository() {
  mkdir "$1"
  cp -r "$root"/{CMakeLists.txt,README.md,pyproject.toml,cmake,docs,include,share,src} "$1"
  git -C "$1" init -q -b main
  git -C "$1" add .
  git -C "$1" -c user.name=test -c user.email=test@example.invalid commit -qm sources
}

# Builds a user's project in the given folder, and runs its programs.
outside() {
  quietly cmake -S "$root/tests/install/outside" -B "$1" -G Ninja "${@:2}"
  quietly cmake --build "$1"
  expect "CG took" "$1/first_prior"
  expect "variance is 4" "$1/from_c"
  quietly "$1/version"
}
