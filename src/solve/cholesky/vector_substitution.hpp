#pragma once

#include "solve/cholesky/factor_view.hpp"

namespace whittle {

/// Solves for one vector in place, at the speed at which the factor can be read from memory.
void solve_vector(const FactorView& factor, double* x);

}  // namespace whittle
