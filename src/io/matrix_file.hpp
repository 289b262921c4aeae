#pragma once

#include <cstdint>
#include <string>

#include "petsc/objects.hpp"

namespace whittle {

struct MatrixFile {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  MatrixEntries entries;
};

/// Reads a real matrix in Matrix Market's or PETSc's binary format, on one rank.
MatrixFile read_matrix(const std::string& path);

}  // namespace whittle
