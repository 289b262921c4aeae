#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "whittle/observations.hpp"
#include "whittle/parameters.hpp"
#include "whittle/space.hpp"

namespace whittle {

/// The standard errors of a Fit's estimates, from the curvature of the log-likelihood. What was
/// held, is at a bound or cannot be told has none.
struct StandardErrors {
  std::optional<double> sigma = {};  ///< Of Fit::sigma.
  std::optional<double> range = {};  ///< Of Fit::range.
  std::optional<double> noise = {};  ///< Of Fit::noise.
  std::optional<double> nu = {};     ///< Of Fit::nu.
  std::vector<double> ranges = {};   ///< Of Fit::ranges.
  std::vector<double> angles = {};   ///< Of Fit::angles, in degrees.
};

/// The likeliest parameters for some observations.
struct Fit {
  double sigma = 0;           ///< The field's standard deviation.
  double range = 0;           ///< With estimated anisotropy, the geometric mean of `ranges`.
  double noise = 0;           ///< The standard deviation of the observations' errors.
  double mean = 0;            ///< The constant; 0 if the mean was given and varies.
  double log_likelihood = 0;  ///< Of the observed values, at these parameters.
  double nu = 0;              ///< The smoothness, as given or as estimated.

  /// If the anisotropy was estimated, the ranges along its axes, longest first. Give a prior these
  /// and `angles`, or else `theta` and `range`.
  std::vector<double> ranges = {};

  std::vector<double> angles = {};  ///< The degrees by which those axes are turned.
  std::vector<double> theta = {};   ///< The same anisotropy, as a tensor's upper triangle.

  std::vector<Coefficient> coefficients = {};  ///< As a Posterior's.
  StandardErrors standard_errors = {};         ///< How uncertain the estimates are.

  /// The range that the trials' exterior was meshed for, if it suits the fitted one. A prior on the
  /// same Space that is given it, as PriorParameters::extension_range, meshes no other.
  std::optional<double> extension_range = {};

  Route route = Route::covariance;  ///< How the likelihood was computed.
  int trials = 0;                   ///< How many values of the parameters were tried.
};

/// What fit() estimates beyond sigma, the range, the noise and the trend.
struct FitOptions {
  bool estimate_nu = false;          ///< Between 0.1 and 4, starting from the parameters' own.
  bool estimate_anisotropy = false;  ///< Whether to find ranges along axes, and their angles.

  /// Is called on every rank after each trial, with the best so far.
  std::function<void(const Fit&)> progress = {};
};

/// Collective. The maximum-likelihood sigma, range, noise, constant mean and covariates'
/// coefficients. Those that the parameters, their options or the observations give are held fixed.
/// A given mean may vary, and the others must be single numbers. Flat data or an optimum at a bound
/// gives a warning.
WHITTLE_API Fit fit(DM dm, const Observations& observations, const PriorParameters& parameters = {},
                    const std::string& prefix = "", const FitOptions& options = {});

/// The same on a space.
WHITTLE_API Fit fit(const Space& space, const Observations& observations,
                    const PriorParameters& parameters = {}, const std::string& prefix = "",
                    const FitOptions& options = {});

}  // namespace whittle
