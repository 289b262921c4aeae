// Assembled approximations to the precision. All is collective.
#pragma once

#include "matern/unscaled_field.hpp"
#include "petsc/vector_layout.hpp"

namespace whittle {

int nearest_whole_exponent(const UnscaledField& field);

/// Of the unknowns, with that exponent and a lumped mass: M's diagonal, scaled to M's total.
Handle<Mat> lumped_precision(UnscaledField& field);

/// Estimates of the extreme eigenvalues of such a matrix times the unknowns' covariance.
Interval ratio_to_precision(UnscaledField& field, Mat lumped);

/// From such a matrix, that of the scaled values at a layout's entries, followed on each rank by
/// the free unknowns that are not values.
Handle<Mat> joint_precision(UnscaledField& field, Mat lumped, const std::vector<double>& scale,
                            const VectorLayout& layout);

}  // namespace whittle
