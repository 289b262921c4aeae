#pragma once

#include <vector>

#include "whittle/observations.hpp"

namespace whittle {

/// Measurements at a point that an earlier one has. How they differ tells of the noise alone.
struct Repeats {
  std::vector<PetscInt> rows;
  double squares = 0;  ///< The sum of the squared differences from each point's mean.

  /// What those differences add to a log-likelihood.
  double log_likelihood(double noise) const;
};

/// Collective. Replaces each value by the mean of those at its point that have its covariates. A
/// map that does not carry its points has no repeats.
Repeats average_repeats(const Observations& observations, std::vector<double>& values);

}  // namespace whittle
