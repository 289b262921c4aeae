// What the C++ examples share.
#pragma once

#include <whittle/whittle.hpp>

#include <array>
#include <cstdio>
#include <string>
#include <vector>

namespace example {

inline void require(PetscErrorCode code) {
  if (code != 0) throw whittle::Error("PETSc failed");
}

/// The examples run as tests.
inline void expect(bool holds, const std::string& claim) {
  if (!holds) throw whittle::Error("expected that " + claim);
}

/// This rank's.
inline std::vector<double> entries_of(Vec vector) {
  PetscInt size = 0;
  const double* data = nullptr;
  require(VecGetLocalSize(vector, &size));
  require(VecGetArrayRead(vector, &data));
  std::vector<double> entries(data, data + size);
  require(VecRestoreArrayRead(vector, &data));
  return entries;
}

/// Evenly over the unit square.
inline std::vector<std::array<double, 3>> sensor_grid(int across, int up) {
  std::vector<std::array<double, 3>> points;
  for (int i = 0; i < across; ++i) {
    for (int j = 0; j < up; ++j) points.push_back({(i + 0.5) / across, (j + 0.5) / up, 0});
  }
  return points;
}

inline int with_petsc(int count, char** words, void (*run)()) {
  PetscCall(PetscInitialize(&count, &words, nullptr, nullptr));
  try {
    run();
  } catch (const whittle::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    MPI_Abort(PETSC_COMM_WORLD, 1);
  }
  return PetscFinalize();
}

}  // namespace example
