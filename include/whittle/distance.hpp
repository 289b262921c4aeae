#pragma once

#include "whittle/gaussian.hpp"

namespace whittle {

/// Between two Gaussians on one mesh, in its L2 inner product.
struct Distance {
  double wasserstein = 0;

  /// With the difference of the covariances' square roots in place of the optimal coupling. It is
  /// never less than the distance.
  double square_root_bound = 0;

  /// How far truncation can have moved either figure; 0 if nothing was truncated.
  double error_bound = 0;
};

/// Collective. From this many Karhunen-Loeve modes of each. By default, from all of them up to
/// 1,500 vertices, and from 200 beyond.
WHITTLE_API Distance distance(const Gaussian& first, const Gaussian& second,
                              PetscInt modes = PETSC_DECIDE);

}  // namespace whittle
