#pragma once

#include <petscsys.h>

#include <vector>

#include "solve/cholesky/supernodes.hpp"

namespace whittle {

/// Solves for one vector in place, at the speed at which the factor can be read from memory.
void solve_vector(const Supernodes& factor, const std::vector<PetscInt>& pattern, double* x);

}  // namespace whittle
