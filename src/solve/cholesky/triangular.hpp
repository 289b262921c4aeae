// Solves with a supernodal factor, in place. CHOLMOD's own solves copy and transpose the right-hand
// sides, and call BLAS once per supernode, which costs more than the arithmetic on a 2D mesh.
#pragma once

#include <petscsys.h>

#include <vector>

#include "algebra/block.hpp"
#include "solve/cholesky/supernodes.hpp"

namespace whittle {

/// The factor's pattern in the matrix's own numbering, so that nothing need be permuted.
std::vector<PetscInt> unpermuted_pattern(const Supernodes& factor);

void solve_with_factor(const Supernodes& factor, const std::vector<PetscInt>& pattern,
                       Block& block);

}  // namespace whittle
