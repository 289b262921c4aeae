#pragma once

#include <cstdint>
#include <memory>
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

/// The distribution of what a map measures, without noise. At points it includes the variation
/// within a cell, and what measurements in that cell tell of it; see Observations::within_cell.
/// Every method is collective, and gives values that are whole on every rank.
class WHITTLE_API Prediction {
 public:
  Prediction(const Gaussian& gaussian, Mat map);

  std::vector<double> mean() const;

  /// It takes a product with the covariance for each of the map's rows.
  std::vector<double> variance() const;

  /// One after another. Each belongs to the Gaussian's sample with the same seed and index.
  std::vector<double> samples(std::uint64_t seed, std::uint64_t first, PetscInt count) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// Collective. The same as Prediction::variance().
WHITTLE_API std::vector<double> variance_of(const Gaussian& gaussian, Mat map);

}  // namespace whittle
