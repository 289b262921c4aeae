#pragma once

#include <petscdm.h>
#include <petscmat.h>

#include <array>
#include <string>
#include <vector>

#include "whittle/handle.hpp"

namespace whittle {

/// A quantity on which the mean depends linearly, with a coefficient that is to be estimated.
struct Covariate {
  std::string name;                 ///< It matches the data's covariate with a prediction's.
  std::vector<double> values = {};  ///< One for each row of a map, alike on every rank.

  /// Its values at the unknowns, if they are known. Without them, a Posterior's field leaves this
  /// covariate's term out, and only a Prediction has it.
  Vec field = nullptr;
};

/// The estimate for a covariate, or for the "constant".
struct Coefficient {
  std::string name;           ///< The covariate's name, or "constant".
  double value = 0;           ///< The estimate, by generalised least squares.
  double standard_error = 0;  ///< Of the estimate.
};

/// How conditioning is computed. See docs/inference.md.
enum class Route {
  automatic,   ///< By the problem alone. Up to 2,000 observations take the covariance route.
  covariance,  ///< A dense matrix over the observations, for any Gaussian and any map.
  precision,   ///< Sparse factors over the unknowns, for a Prior and values at points.
};

/// values = map field + the covariates' terms + noise. The values and the noise are given whole,
/// alike on every rank.
struct Observations {
  /// Any Mat with MatMult and MatMultTranspose, whose columns are shared as the field is.
  Mat map = nullptr;
  std::vector<double> values = {};  ///< One for each of the map's rows.

  /// Standard deviations of independent errors: none, one for all, or one for each value.
  std::vector<double> noise = {};

  /// Whether values at points include the variance within a cell, which interpolation misses. It
  /// takes a map from point_values() that has not been changed, and a Prior on a mesh or one of its
  /// posteriors. Without it, a Posterior has no such variance in its predictions either.
  bool within_cell = true;

  std::vector<Covariate> covariates = {};  ///< The terms of a linear trend.

  /// Whether it is the natural logarithms of the values that follow the model. The field, the noise
  /// and the coefficients are then the logarithm's; see lognormal_moments().
  bool lognormal = false;

  Route route = Route::automatic;  ///< How conditioning is to be computed.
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
