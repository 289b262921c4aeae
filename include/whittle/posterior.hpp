#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "whittle/gaussian.hpp"
#include "whittle/observations.hpp"

namespace whittle {

/// Whether conditioning trusts the prior's mean.
enum class MeanModel {
  known,          ///< The prior's mean as it is.
  plus_constant,  ///< The prior's mean plus an unknown constant, whose uncertainty is included.
};

/// A Gaussian conditioned on linear observations. The uncertainty of the covariates' coefficients
/// is included. By the covariance route, m observations take m products with the prior's
/// covariance, m more for the variance, and 8 m^2 bytes on each rank. The precision route takes a
/// sparse factor on the first rank, whatever m is.
class WHITTLE_API Posterior : public Gaussian {
 public:
  /// Collective. The posterior keeps what it needs of its arguments.
  Posterior(const Gaussian& prior, const Observations& observations,
            MeanModel mean = MeanModel::known);

  /// The log-likelihood of the observed values under the prior, with the estimated coefficients.
  double log_likelihood() const;

  /// The estimate of the unknown constant; 0 if the mean is known.
  double constant() const;

  /// The constant, if it is unknown, and then the covariates.
  const std::vector<Coefficient>& coefficients() const;

  /// The route that was taken.
  Route route() const;
};

/// The distribution of what a map measures, without noise. At points it includes the variation
/// within a cell, and what measurements in that cell tell of it; see Observations::within_cell.
/// Every method is collective, and gives values that are whole on every rank.
class WHITTLE_API Prediction {
 public:
  /// A posterior with covariates needs their values at the map's rows, under the same names. One
  /// that has a field may be left out.
  Prediction(const Gaussian& gaussian, Mat map, const std::vector<Covariate>& covariates = {});

  /// The mean of each of the map's rows.
  std::vector<double> mean() const;

  /// The variance of each. It takes a product with the covariance for each of the map's rows,
  /// except at points by the precision route.
  std::vector<double> variance() const;

  /// Samples of all the rows, one after another. Each belongs to the Gaussian's sample with the
  /// same seed and index.
  std::vector<double> samples(std::uint64_t seed, std::uint64_t first, PetscInt count) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// Collective. The same as Prediction::variance().
WHITTLE_API std::vector<double> variance_of(const Gaussian& gaussian, Mat map);

/// The means and the variances of some quantities.
struct Moments {
  std::vector<double> mean = {};      ///< Each quantity's mean.
  std::vector<double> variance = {};  ///< Each quantity's variance.
};

/// The moments of the exponentials of Gaussian quantities. The exponential of the mean is only
/// their median.
WHITTLE_API Moments lognormal_moments(const Moments& of_logarithm);

}  // namespace whittle
