#pragma once

#include <optional>

#include "algebra/partial_fractions.hpp"
#include "infer/data_covariance.hpp"
#include "infer/repeats.hpp"
#include "whittle/fit.hpp"

namespace whittle {

/// The part of a fit that is done at one range. The ratio of the noise to sigma needs only dense
/// factorisations, and sigma and the mean have closed forms. A Fit from here has no range.
class ProfileLikelihood {
 public:
  /// Collective. What is given is held fixed, and so is the observations' noise.
  ProfileLikelihood(const Observations& observations, std::optional<double> sigma,
                    std::optional<double> mean);

  /// Collective. If the data are the mean, to within rounding, it warns and gives their fit.
  std::optional<Fit> flat_fit() const;

  /// For the covariance of a prior whose sigma is 1.
  Fit best_for(DataCovariance& data) const;

  /// What best_for() leaves out of the log-likelihood. It is nothing for exact values.
  double constant_term() const { return noise_ > 0.0 ? repeats_.log_likelihood(*noise_) : 0; }

  /// Collective.
  void warn_if_doubtful(const Fit& fit) const;

 private:
  bool has_fixed_ratio() const { return noise_ == 0.0 || (noise_ && sigma_); }
  Interval log_ratio_bounds() const;
  Fit at_ratio(DataCovariance& data, double ratio) const;

  MPI_Comm comm_;
  std::optional<double> sigma_;
  std::optional<double> mean_;
  std::optional<double> noise_;
  std::vector<double> trend_;

  /// With a given noise, they are taken out. Their term is then a constant, which can be so large
  /// that it would swamp the others.
  Repeats repeats_;

  double centre_ = 0;               ///< The given mean, or else that of least squares.
  std::vector<double> deviations_;  ///< Of the values from that.
  double spread_ = 0;               ///< The largest of those.
};

}  // namespace whittle
