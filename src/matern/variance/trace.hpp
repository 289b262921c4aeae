// The trace of C M, where C is the covariance of some unknowns, scaled, and M is their mass matrix.
#pragma once

#include <optional>

#include "matern/unscaled_field.hpp"

namespace whittle {

/// Collective. By selected inversion; nothing if that does not fit or is spoilt by rounding.
std::optional<double> exact_trace(UnscaledField& field, const Restriction& scaled);

/// Collective. The lumped mass times the variance, less the small difference that samples estimate.
double estimated_trace(UnscaledField& field, const Restriction& scaled,
                       const std::vector<double>& variance);

}  // namespace whittle
