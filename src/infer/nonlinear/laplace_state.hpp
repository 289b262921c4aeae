#pragma once

#include <memory>

#include "infer/nonlinear/hessian_spectrum.hpp"
#include "infer/nonlinear/mode.hpp"
#include "whittle/laplace.hpp"

namespace whittle {

struct Laplace::State {
  Gaussian prior;
  Mode mode;
  HessianSpectrum spectrum;
};

/// Collective. The logarithm of the approximation's density over the prior's, but for a constant,
/// at the mode plus a deviation.
double log_density_ratio(const Laplace::State& state, ConstColumns deviation);

std::shared_ptr<const Laplace::State> state_of(const Laplace& laplace);

}  // namespace whittle
