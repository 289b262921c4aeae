// The ends of a spectrum, from the Lanczos process within CG. All is collective.
#pragma once

#include <petscmat.h>

#include <optional>
#include <vector>

#include "algebra/partial_fractions.hpp"

namespace whittle {

/// Bounds on the eigenvalues of a symmetric matrix scaled to a unit diagonal. Nothing if it is not
/// positive definite, or is too ill-conditioned for a mass matrix. `noise` is a random vector.
std::optional<Interval> scaled_spectrum(Mat matrix, const std::vector<double>& noise);

/// Estimates from within, for the product of two symmetric positive definite matrices.
Interval spectrum_of_product(Mat first, Mat second, const std::vector<double>& noise);

}  // namespace whittle
