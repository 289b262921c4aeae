#pragma once

#include <vector>

#include "whittle/gaussian.hpp"
#include "whittle/observations.hpp"

namespace whittle {

enum class MeanModel {
  known,
  plus_constant,  ///< The prior's mean plus an unknown constant, whose uncertainty is included.
};

/// A Gaussian conditioned on linear observations, exactly. For m observations it takes m products
/// with the prior's covariance, m more for the variance, and 8 m^2 bytes on each rank.
class WHITTLE_API Posterior : public Gaussian {
 public:
  /// Collective. The posterior keeps what it needs of its arguments.
  Posterior(const Gaussian& prior, const Observations& observations,
            MeanModel mean = MeanModel::known);

  /// Of the observations under the prior, with the estimated constant.
  double log_likelihood() const { return log_likelihood_; }

  /// The estimate of the unknown constant; 0 if the mean is known.
  double constant() const { return constant_; }

 private:
  struct Conditioned;
  explicit Posterior(const Conditioned& conditioned);
  static Conditioned condition(const Gaussian& prior, const Observations& observations,
                               MeanModel mean);

  double log_likelihood_;
  double constant_;
};

/// Collective. The variance of each entry of map field, whole on every rank. It takes a product
/// with the covariance for each.
WHITTLE_API std::vector<double> variance_of(const Gaussian& gaussian, Mat map);

}  // namespace whittle
