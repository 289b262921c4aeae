// Solves with a supernodal factor, in place. CHOLMOD's own solves copy and transpose the right-hand
// sides, and call BLAS once per supernode, which costs more than the arithmetic on a 2D mesh.
#pragma once

#include "algebra/block.hpp"
#include "solve/cholesky/factor_view.hpp"

namespace whittle {

void solve_with_factor(const FactorView& factor, Block& block);

}  // namespace whittle
