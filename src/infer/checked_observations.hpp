#pragma once

#include "whittle/observations.hpp"

namespace whittle {

/// Collective. Throws an InputError unless the observations fit their map, and the map fits a field
/// with this many entries on this rank. Gives each one's noise variance.
std::vector<double> noise_variances(const Observations& observations, PetscInt field_rows);

/// The values, or their logarithms if they are log-normal.
std::vector<double> gaussian_values(const Observations& observations);

/// What turns the log-likelihood of those into that of the values.
double log_jacobian(const Observations& observations);

}  // namespace whittle
