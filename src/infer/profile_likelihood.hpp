#pragma once

#include <optional>
#include <variant>

#include "algebra/partial_fractions.hpp"
#include "infer/repeats.hpp"
#include "infer/trend.hpp"
#include "whittle/fit.hpp"

namespace whittle {

/// The part of a fit that has closed forms: sigma and the trend, for a correlation and a ratio of
/// the noise to sigma. A Fit from here has no range.
class ProfileLikelihood {
 public:
  /// A constant, or what the observations read of a field.
  using Mean = std::variant<double, std::vector<double>>;

  /// Collective. What is given is held fixed, and so is the observations' noise.
  ProfileLikelihood(const Observations& observations, std::optional<double> sigma,
                    const std::optional<Mean>& mean);

  /// Collective. If the data are the trend, to within rounding, it warns and gives their fit.
  std::optional<Fit> flat_fit() const;

  /// Nothing if what is given fixes the ratio.
  std::optional<Interval> log_ratio_bounds() const;
  double likely_log_ratio() const;

  /// Collective. For a prior whose sigma is 1. The log-likelihood lacks a constant term.
  Fit at_ratio(SimpleKriging& kriging, std::optional<double> free_ratio) const;

  /// With that term.
  Fit completed(Fit fit) const;

  /// Of the logarithm of a factor on both sigma and the noise, if that is estimated.
  double variance_of_log_scale() const;

  /// Collective.
  void warn_if_doubtful(const Fit& fit) const;

 private:
  Fit with_trend(Fit fit, Trend::Estimate estimate) const;

  MPI_Comm comm_;
  std::optional<double> sigma_;
  std::optional<double> noise_;
  bool has_constant_;
  double known_constant_ = 0;
  Trend trend_;

  /// With a given noise, they are taken out. Their term is then a constant, which can be so large
  /// that it would swamp the others.
  Repeats repeats_;
  double constant_term_ = 0;

  std::vector<double> least_squares_;  ///< The trend's coefficients.
  std::vector<double> deviations_;     ///< Of the values from that trend and any known mean.
  double spread_ = 0;                  ///< The largest of those.
  double size_ = 0;                    ///< The largest value.
};

}  // namespace whittle
