#pragma once

#include <vector>

#include "infer/nonlinear/hessian_spectrum.hpp"

namespace whittle {

/// Collective. This rank's part of the pointwise variance of the Laplace approximation.
std::vector<double> laplace_variance(const Gaussian& prior, const HessianSpectrum& spectrum);

}  // namespace whittle
