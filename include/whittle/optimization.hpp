#pragma once

#include <petsctao.h>

#include <functional>

#include "whittle/error.hpp"
#include "whittle/gaussian.hpp"

namespace whittle {

/// Collective. Makes a PC apply the covariance. For a Hessian that is the precision plus a term
/// from data, the number of iterations then does not grow as the mesh is refined.
WHITTLE_API void precondition_with(const Gaussian& prior, PC preconditioner);

/// The negative log-likelihood of a field. Its functions are called on all ranks together, and a
/// value is the whole sum, alike on every rank. A gradient holds the partial derivatives by the
/// field's entries, with no inverse of a mass matrix.
struct Misfit {
  /// Gives the misfit at a field, and fills its gradient.
  std::function<double(Vec field, Vec gradient)> value_and_gradient;

  /// The product with the Hessian or its Gauss-Newton part, at the field of the latest
  /// value_and_gradient().
  std::function<void(Vec direction, Vec product)> hessian_product;

  /// The misfit alone, which is all that a chain needs. Without it, a chain calls
  /// value_and_gradient().
  std::function<double(Vec field)> value = {};
};

/// A misfit throws this, or gives a value that is not finite, where its model has no solution. A
/// chain then rejects the proposal, and map_estimate() takes a shorter step. Any other exception
/// reaches their caller.
class WHITTLE_API ModelFailure : public Error {
 public:
  using Error::Error;
};

/// Where the search for the MAP point starts and stops.
struct MapOptions {
  /// Null for the prior's mean. Any other start takes one product with the prior's precision.
  Vec start = nullptr;

  /// The distance from the mode that is near enough, in standard deviations of the posterior.
  double tolerance = 1e-6;
  PetscInt most_steps = 100;  ///< The most Newton steps.
};

/// The most probable field, and what it cost.
struct MapEstimate {
  Handle<Vec> field;              ///< The MAP point.
  double misfit = 0;              ///< The misfit's value there.
  PetscInt newton_steps = 0;      ///< The steps of the search.
  PetscInt evaluations = 0;       ///< The calls of Misfit::value_and_gradient.
  PetscInt hessian_products = 0;  ///< The calls of Misfit::hessian_product.
};

/// Collective. Minimises the misfit plus the prior's negative log-density by Newton-CG. It needs
/// only the prior's covariance, and it throws an Error if it does not converge.
WHITTLE_API MapEstimate map_estimate(const Gaussian& prior, const Misfit& misfit,
                                     const MapOptions& options = {});

/// Collective. Sets a Tao up to minimise the misfit plus the prior's negative log-density by
/// Newton-CG, preconditioned with the covariance. TaoSetFromOptions() may follow.
WHITTLE_API void set_up_map_estimate(Tao tao, const Gaussian& prior, Misfit misfit);

}  // namespace whittle
