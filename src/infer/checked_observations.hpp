#pragma once

#include "whittle/observations.hpp"

namespace whittle {

/// Collective. Throws an InputError unless the observations fit their map, and the map fits a field
/// with this many entries on this rank. Gives each one's noise variance.
std::vector<double> noise_variances(const Observations& observations, PetscInt field_rows);

}  // namespace whittle
