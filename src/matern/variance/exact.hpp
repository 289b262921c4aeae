#pragma once

#include "matern/variance/variance.hpp"

namespace whittle {

/// Collective. By selected inversion. Where that misses the tolerance, by a solve for each value,
/// if there are few enough. With an `approximation` above zero, the covariance's power has that
/// relative error, and takes fewer inversions.
Variance exact_variance(UnscaledField& field, double tolerance, double approximation = 0);

/// Collective. By a solve for each. The values' global indices are given alike on every rank.
std::vector<double> variance_at(UnscaledField& field, const std::vector<PetscInt>& indices);

}  // namespace whittle
