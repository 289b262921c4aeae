#pragma once

#include "solve/dense.hpp"
#include "whittle/gaussian.hpp"

namespace whittle {

/// Collective. Samples less the mean: random vectors that do not depend on the number of ranks.
DenseMatrix deviations(const Gaussian& gaussian, std::uint64_t seed, std::uint64_t first,
                       PetscInt count);

/// Collective. A matrix times some vectors, as a block.
DenseMatrix applied(Mat matrix, ConstColumns vectors);

}  // namespace whittle
