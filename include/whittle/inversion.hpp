#pragma once

#include "whittle/gaussian.hpp"
#include "whittle/observations.hpp"

namespace whittle {

/// How lambda is chosen. The prior's covariance is divided by its square.
enum class Regularization {
  fixed,        ///< It is InversionOptions::lambda.
  gcv,          ///< It minimises weighted generalised cross-validation.
  discrepancy,  ///< It makes the residuals as large as the noise.
};

/// How invert() regularises, and when it stops.
struct InversionOptions {
  Regularization regularization = Regularization::fixed;  ///< How lambda is chosen.
  double lambda = 1;                                      ///< Its value, if it is fixed.

  /// The iteration stops when this bounds the mean's relative error in the prior's norm.
  double tolerance = 1e-3;
  PetscInt most_iterations = 500;  ///< Reaching this without the tolerance is an Error.

  /// It then goes on until it has this many vectors, which improves the variance.
  PetscInt least_rank = 100;
};

/// The result of invert().
struct Inversion {
  Handle<Vec> mean;  ///< The posterior's mean.

  /// The prior's variance less a low-rank part. It errs on the large side if the data inform more
  /// directions than the rank.
  Handle<Vec> variance;

  double lambda = 1;        ///< As given or as chosen.
  double misfit = 0;        ///< The root mean square of the residuals over their noise.
  PetscInt iterations = 0;  ///< Those that the mean took.
  PetscInt rank = 0;        ///< Of the part that was taken from the prior's variance.
};

/// Collective. For more observations than a Posterior can hold: the hybrid method on generalised
/// Golub-Kahan vectors of Chung and Saibaba (2017). Every observation must have noise.
WHITTLE_API Inversion invert(const Gaussian& prior, const Observations& observations,
                             const InversionOptions& options = {});

}  // namespace whittle
