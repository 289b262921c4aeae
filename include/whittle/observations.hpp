#pragma once

#include <petscdm.h>
#include <petscmat.h>

#include <array>
#include <string>
#include <vector>

#include "whittle/handle.hpp"

namespace whittle {

/// values = map field + noise. The values and the noise are given whole, alike on every rank.
struct Observations {
  /// Any Mat with MatMult and MatMultTranspose, whose columns are shared as the field is.
  Mat map = nullptr;
  std::vector<double> values = {};

  /// Standard deviations of independent errors: none, one for all, or one for each value.
  std::vector<double> noise = {};

  /// Whether values at points include the variance within a cell, which interpolation misses. It
  /// takes a map from point_values() that has not been changed, and a Prior on a mesh or one of its
  /// posteriors. Without it, a Posterior has no such variance in its predictions either.
  bool within_cell = true;
};

/// Collective. The map to a field's values at points, which are given alike on every rank.
WHITTLE_API Handle<Mat> point_values(DM dm, const std::vector<std::array<double, 3>>& points);

/// Collective. The map to a field's averages over the cells with each label.
WHITTLE_API Handle<Mat> region_averages(DM dm, const std::vector<std::string>& labels);

/// Collective. The map from a field on one mesh to its values at the unknowns of another, which
/// must lie within the first.
WHITTLE_API Handle<Mat> interpolation(DM from, DM to);

/// Collective. map field, whole on every rank. For a posterior at points, see Prediction.
WHITTLE_API std::vector<double> observe(Mat map, Vec field);

}  // namespace whittle
