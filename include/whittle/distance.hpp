#pragma once

#include "whittle/gaussian.hpp"

namespace whittle {

/// The distance between two Gaussians on one mesh, in its L2 inner product.
struct Distance {
  double wasserstein = 0;  ///< The Wasserstein-2 distance.

  /// With the difference of the covariances' square roots in place of the optimal coupling. It is
  /// never less than the distance.
  double square_root_bound = 0;

  /// How far truncation can have moved either figure; 0 if nothing was truncated.
  double error_bound = 0;
};

/// Collective. Finds the distance from this many Karhunen-Loeve modes of each Gaussian. By default
/// it takes all of them up to 1,500 vertices, and 200 beyond.
WHITTLE_API Distance distance(const Gaussian& first, const Gaussian& second,
                              PetscInt modes = PETSC_DECIDE);

}  // namespace whittle
