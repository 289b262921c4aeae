#pragma once

#include <petscmat.h>

#include <vector>

#include "mesh/locate.hpp"

namespace whittle {

/// Collective. The matrix that gives a field's values at located points, one row for each.
Handle<Mat> interpolation_matrix(const Mesh& mesh, const std::vector<Location>& locations,
                                 PetscInt local_rows = PETSC_DECIDE);

}  // namespace whittle
