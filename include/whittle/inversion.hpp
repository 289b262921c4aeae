#pragma once

#include "whittle/gaussian.hpp"
#include "whittle/observations.hpp"

namespace whittle {

/// How lambda is chosen. The prior's covariance is divided by its square.
enum class Regularization { fixed, gcv, discrepancy };

struct InversionOptions {
  Regularization regularization = Regularization::fixed;
  double lambda = 1;  ///< If it is fixed.

  /// The iteration stops when this bounds the mean's relative error in the prior's norm.
  double tolerance = 1e-3;
  PetscInt most_iterations = 500;

  /// It then goes on until it has this many vectors, which improves the variance.
  PetscInt least_rank = 100;
};

struct Inversion {
  Handle<Vec> mean;

  /// The prior's variance less a low-rank part. It errs on the large side if the data inform more
  /// directions than the rank.
  Handle<Vec> variance;

  double lambda = 1;
  double misfit = 0;  ///< The root mean square of the residuals over their noise.
  PetscInt iterations = 0;
  PetscInt rank = 0;
};

/// Collective. For more observations than a Posterior can hold: the hybrid method on generalised
/// Golub-Kahan vectors of Chung and Saibaba (2017). Every observation must have noise.
WHITTLE_API Inversion invert(const Gaussian& prior, const Observations& observations,
                             const InversionOptions& options = {});

}  // namespace whittle
