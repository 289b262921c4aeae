#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "whittle/observations.hpp"
#include "whittle/parameters.hpp"
#include "whittle/space.hpp"

namespace whittle {

/// From the curvature of the log-likelihood. What was held, is at a bound or cannot be told has
/// none.
struct StandardErrors {
  std::optional<double> sigma = {};
  std::optional<double> range = {};
  std::optional<double> noise = {};
  std::optional<double> nu = {};
  std::vector<double> ranges = {};
  std::vector<double> angles = {};
};

struct Fit {
  double sigma = 0;
  double range = 0;  ///< With estimated anisotropy, the geometric mean of `ranges`.
  double noise = 0;
  double mean = 0;  ///< The constant; 0 if the mean was given and varies.
  double log_likelihood = 0;
  double nu = 0;

  /// If the anisotropy was estimated, as PriorParameters takes it: `ranges`, longest first, with
  /// `angles`; or else `theta`, with `range`.
  std::vector<double> ranges = {};
  std::vector<double> angles = {};
  std::vector<double> theta = {};

  std::vector<Coefficient> coefficients = {};  ///< As a Posterior's.
  StandardErrors standard_errors = {};

  Route route = Route::covariance;
  int trials = 0;  ///< How many values of the parameters were tried.
};

struct FitOptions {
  bool estimate_nu = false;  ///< Between 0.1 and 4, starting from the parameters' own.
  bool estimate_anisotropy = false;

  /// Is called on every rank after each trial, with the best so far.
  std::function<void(const Fit&)> progress = {};
};

/// Collective. The maximum-likelihood sigma, range, noise, constant mean and covariates'
/// coefficients. Those that the parameters, their options or the observations give are held fixed.
/// A given mean may vary, and the others must be single numbers. Flat data or an optimum at a bound
/// gives a warning.
WHITTLE_API Fit fit(DM dm, const Observations& observations, const PriorParameters& parameters = {},
                    const std::string& prefix = "", const FitOptions& options = {});
WHITTLE_API Fit fit(const Space& space, const Observations& observations,
                    const PriorParameters& parameters = {}, const std::string& prefix = "",
                    const FitOptions& options = {});

}  // namespace whittle
