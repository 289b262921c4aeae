#pragma once

#include <petscmat.h>

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "whittle/export.h"
#include "whittle/handle.hpp"

namespace whittle {

/// All that a prior needs to know of a space. Each element makes one from a mesh, and you can make
/// one from two matrices. The prior's covariance is (inverse(M) K)^-exponent inverse(M).
///
/// The vectors have an item for each of this rank's rows, or are left empty on every rank.
struct WHITTLE_API Discretisation {
  /// Both are assembled, symmetric and positive definite, and share their rows alike. A prior
  /// copies them, and does not change them.
  Discretisation(Mat stiffness_matrix, Mat mass_matrix);

  Handle<Mat> stiffness;  ///< K: the whole operator, with its reaction and boundary terms.
  Handle<Mat> mass;       ///< M: the mass matrix.

  /// The domain's dimension, or 0 if it is not known. It gives nu its meaning, and helps to choose
  /// the solver.
  int dimension = 0;

  /// The unknowns that are held at the mean. Their rows and columns of K and M are ignored, and
  /// the prior's mass() has only a diagonal there.
  std::vector<bool> fixed = {};

  /// Distinct numbers below 2^48, by which the noise is drawn. If no partition changes them, a seed
  /// gives one field on any number of ranks. By default they are the rows' global indices.
  std::vector<std::int64_t> keys = {};

  /// Where the unknowns lie. With them, sigma and the mean may be functions, and the stochastic
  /// variance needs far fewer solves.
  std::vector<std::array<double, 3>> points = {};

  /// Bounds on the eigenvalues of M scaled to a unit diagonal. By default they are computed.
  std::optional<std::array<double, 2>> mass_spectrum = {};
};

}  // namespace whittle
