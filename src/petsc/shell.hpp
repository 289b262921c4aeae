#pragma once

#include <petscmat.h>

#include <functional>
#include <string>

#include "petsc/columns.hpp"
#include "whittle/handle.hpp"

namespace whittle {

using LinearMap = std::function<void(ConstColumns input, Columns output)>;

struct ShellDefinition {
  std::string name;
  PetscInt local_rows = 0;
  PetscInt local_columns = 0;
  LinearMap multiply;
  LinearMap multiply_transpose;           ///< Empty for a symmetric matrix.
  std::function<void(Columns)> diagonal;  ///< Empty if it cannot be had.
  VecType vector_type = nullptr;          ///< Null for the standard one.
};

/// Collective. A MatShell that multiplies vectors and dense matrices, and owns the callables.
Handle<Mat> make_shell(MPI_Comm comm, ShellDefinition definition);

/// The function behind a matrix from make_shell(), which takes a block without PETSc's product
/// machinery; null for any other matrix. It follows the matrix if that is scaled or shifted.
const LinearMap* block_map_of(Mat matrix, bool transposed);

}  // namespace whittle
