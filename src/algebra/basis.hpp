#pragma once

#include <vector>

#include "algebra/dense.hpp"

namespace whittle {

/// Collective. Makes column `index` a unit vector orthogonal to those before it, which must be
/// orthonormal, or zero if it lies in their span. Gives its old coordinates in the new basis.
std::vector<double> orthonormalise(MPI_Comm comm, Columns vectors, PetscInt index);

}  // namespace whittle
