#pragma once

#include <petsctao.h>

#include <functional>

#include "whittle/gaussian.hpp"

namespace whittle {

/// Collective. Makes a PC apply the covariance. For a Hessian that is the precision plus a term
/// from data, the number of iterations then does not grow as the mesh is refined.
WHITTLE_API void precondition_with(const Gaussian& prior, PC preconditioner);

/// The negative log-likelihood of a field.
struct Misfit {
  std::function<double(Vec field, Vec gradient)> value_and_gradient;

  /// Of the Hessian or its Gauss-Newton part, at the field of the latest value_and_gradient().
  std::function<void(Vec direction, Vec product)> hessian_product;
};

/// Collective. Sets a Tao up to minimise the misfit plus the prior's negative log-density by
/// Newton-CG, preconditioned with the covariance. TaoSetFromOptions() may follow.
WHITTLE_API void set_up_map_estimate(Tao tao, const Gaussian& prior, Misfit misfit);

}  // namespace whittle
