#pragma once

#include <cstdint>
#include <functional>

#include "algebra/point.hpp"
#include "whittle/discretisation.hpp"

namespace whittle {

/// A Discretisation that is known to be sound, with `fixed` and `keys` filled in. Its two matrices
/// are AIJ with one pattern, in which a fixed unknown is joined to no other. K is scaled so that no
/// eigenvalue of inverse(M) K is below 1.
struct CheckedDiscretisation : Discretisation {
  using Discretisation::Discretisation;

  /// What K was divided by.
  double stiffness_unit = 1;

  /// About the least eigenvalue of inverse(M) K.
  double least_eigenvalue = 1;

  /// Whether the constant is close to the lowest mode, as it is for nodal elements.
  bool is_nodal = true;

  /// Where there are points: how many coordinates they have, and the box around the domain.
  int space_dimension = 0;
  Box box;
};

/// How the values of a field come from the unknowns of its equation. There are two ways.
struct Readout {
  /// The values are some of this rank's unknowns. The others are an exterior.
  std::vector<PetscInt> rows;

  /// Or they are interpolated from the unknowns with positive weights, and each has independent
  /// noise added for what interpolation misses.
  Handle<Mat> interpolation = {};
  std::vector<double> residual_variances = {};

  /// One for each value, on either way.
  std::vector<std::int64_t> keys = {};

  /// Collective. Assembles the values' mass matrix. Empty if it is the unknowns' own.
  std::function<Handle<Mat>()> mass = {};

  bool interpolates() const { return interpolation.get() != nullptr; }
  PetscInt size() const { return static_cast<PetscInt>(keys.size()); }
};

}  // namespace whittle
