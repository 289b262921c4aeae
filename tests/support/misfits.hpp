// Misfits of a few dense observations, and their posteriors by dense algebra.
#pragma once

#include <array>

#include "support/dense.hpp"
#include "whittle/whittle.hpp"

namespace whittle::test {

/// The sum over i of a function of (map field)_i.
struct DenseModel {
  /// Its value and its first two derivatives.
  using Term = std::function<std::array<double, 3>(PetscInt index, double observed)>;

  Dense map;
  Term term;

  Misfit misfit() const;

  /// The mode, by Newton's method from `start`, and the inverse of the Hessian there.
  std::pair<Dense, Dense> laplace(const Gaussian& prior, Dense start) const;
};

/// With independent Gaussian noise.
DenseModel linear_model(Dense map, const std::vector<double>& values, double noise);

/// Each count is Poisson, with the mean exposure exp((map field)_i).
DenseModel poisson_model(Dense map, const std::vector<double>& counts, double exposure);

}  // namespace whittle::test
