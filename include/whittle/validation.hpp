#pragma once

#include <functional>
#include <vector>

#include "whittle/posterior.hpp"

namespace whittle {

/// How well observations are predicted from the others. Predictions include the noise, and are in
/// the observations' own units, log-normal or not.
struct Validation {
  double rmse = 0;      ///< The root of the mean squared error.
  double crps = 0;      ///< The mean continuous ranked probability score; lower is better.
  double coverage = 0;  ///< The share of the values that lie within their 95% intervals.

  std::vector<int> folds = {};  ///< The fold of each observation, from 0.
  Moments predicted = {};       ///< Each observation's, as the other folds predict it.
};

/// Collective. K-fold cross-validation, with the prior and the noise held, and the trend estimated
/// afresh each time. The folds are scrambled, and depend only on how many observations there are.
/// The map must be a sparse matrix. `progress` is told how many folds are done.
WHITTLE_API Validation cross_validate(const Gaussian& prior, const Observations& observations,
                                      int folds, MeanModel mean = MeanModel::known,
                                      const std::function<void(int done)>& progress = {});

}  // namespace whittle
