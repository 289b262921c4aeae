// The trace of C M, where C is the covariance of the field as the embedding shows it and M is the
// mass matrix of the shown mesh.
#pragma once

#include <optional>

#include "prior/unscaled_field.hpp"

namespace whittle {

/// Collective. By selected inversion; nothing if that does not fit or is spoilt by rounding.
std::optional<double> exact_trace(UnscaledField& field, const Restriction& shown, Mat mass);

/// Collective. The lumped mass times the variance, less the small difference that samples estimate.
double estimated_trace(UnscaledField& field, const Restriction& shown, Mat mass,
                       const std::vector<double>& variance);

}  // namespace whittle
