// What the benchmark programs share. They print one "name: value" to a line.
#pragma once

#include <petscsys.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <limits>
#include <string>

#include "../examples/example.hpp"

namespace bench {

using example::require;

inline std::string mesh_option() {
  std::array<char, PETSC_MAX_PATH_LEN> mesh{"square:64"};
  require(PetscOptionsGetString(nullptr, nullptr, "-mesh", mesh.data(), mesh.size(), nullptr));
  return mesh.data();
}

/// The fastest of some runs, as for the baseline.
template <class Job>
double seconds(int repeats, const Job& job) {
  double fastest = std::numeric_limits<double>::infinity();
  for (int run = 0; run < repeats; ++run) {
    const auto start = std::chrono::steady_clock::now();
    job();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    fastest = std::min(fastest, taken.count());
  }
  return fastest;
}

inline void print(const std::string& name, double value) {
  require(PetscPrintf(PETSC_COMM_WORLD, "%s: %g\n", name.c_str(), value));
}

}  // namespace bench
