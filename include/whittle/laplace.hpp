#pragma once

#include <memory>
#include <vector>

#include "whittle/optimization.hpp"

namespace whittle {

/// How much of the Hessian a Laplace approximation keeps.
struct LaplaceOptions {
  /// Smaller eigenvalues are dropped. That changes no variance by more than about this fraction.
  double tolerance = 0.01;

  /// The most eigenpairs. With a limit of k, they take at most 1.2 k + 20 Hessian products.
  PetscInt most_rank = 1000;

  MapOptions map = {};  ///< For the search for the MAP point.
};

/// The Gaussian at the most probable field, whose precision is the prior's, Q, plus the misfit's
/// Hessian H there. Of H it keeps the leading solutions of H v = lambda Q v, two vectors for each.
/// For a linear model it is the exact posterior.
class WHITTLE_API Laplace : public Gaussian {
 public:
  /// Collective. It needs the prior's covariance and samples, and does not keep the misfit. A rank
  /// cut short and negative eigenvalues give warnings. An eigenvalue of -1 or less is an Error,
  /// since the field is then no minimum.
  Laplace(const Gaussian& prior, const Misfit& misfit, const LaplaceOptions& options = {});

  /// The eigenvalues, largest first. Along an eigenvector, the data divide the variance by 1 +
  /// lambda.
  const std::vector<double>& eigenvalues() const;

  /// Collective. The eigenvectors, as the columns of a dense matrix, orthonormal in Q.
  Handle<Mat> eigenvectors() const;

  /// Whether LaplaceOptions::most_rank ended the search, so that the variance may be too large.
  bool cut_short() const;

  /// The Kullback-Leibler divergence of this Gaussian from the prior, in nats.
  double information_gain() const;

  /// The Hessian products that the eigenpairs took. map_estimate() counts those for the mean.
  PetscInt hessian_products() const;

  /// The MAP point, and what it cost.
  const MapEstimate& map_estimate() const;

  struct State;

 private:
  explicit Laplace(std::shared_ptr<const State> state);
  friend std::shared_ptr<const State> state_of(const Laplace& laplace);

  std::shared_ptr<const State> state_;
};

}  // namespace whittle
