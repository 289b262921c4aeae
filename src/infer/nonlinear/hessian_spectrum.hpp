#pragma once

#include <vector>

#include "infer/nonlinear/lanczos.hpp"

namespace whittle {

/// Solutions of H v = lambda Q v, largest first.
struct HessianSpectrum {
  std::vector<double> values;
  Directions vectors;
  bool cut_short = false;
  PetscInt products = 0;
};

/// Collective. Those whose eigenvalues exceed the tolerance in size, at the misfit's latest field.
HessianSpectrum hessian_spectrum(InverseProblem& problem, double tolerance, PetscInt most_rank);

}  // namespace whittle
