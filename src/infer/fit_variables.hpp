#pragma once

#include <optional>
#include <vector>

#include "algebra/partial_fractions.hpp"
#include "infer/principal_axes.hpp"
#include "whittle/fit.hpp"

namespace whittle {

class Basis;

/// The parameters that a fit must search for, as variables in which the log-likelihood is close to
/// a quadratic. In order, each if it is free: the logarithm of the range, that of nu, the numbers
/// of PrincipalAxes, and the noise.
///
/// Dense data tell the noise and the field's variance at their own spacing far better than they
/// tell sigma or the range. So the last variable is the logarithm of the ratio of those two.
class FitVariables {
 public:
  using Variables = std::vector<double>;

  struct Given {
    std::optional<double> range;
    double nu;
    std::optional<Interval> log_ratio_bounds;  ///< If the ratio of the noise to sigma is free.
    bool holds_sigma;
    double observations;
  };

  /// Collective.
  FitVariables(const Basis& basis, const Given& given, const FitOptions& options);

  /// Their places, if they are free.
  std::optional<std::size_t> range_place() const { return range_place_; }
  std::optional<std::size_t> nu_place() const { return nu_place_; }
  std::optional<std::size_t> ratio_place() const { return ratio_place_; }

  /// From about the shortest range that the mesh resolves to ten diagonals.
  const Interval& log_range_bounds() const { return log_range_bounds_; }
  static constexpr Interval nu_bounds{0.1, 4};

  /// With the given nu, and isotropy. What is held is ignored.
  Variables at(double log_range, double log_ratio) const;

  /// That of the ratio holds near this point.
  std::vector<Interval> bounds(const Variables& point) const;

  /// Guesses at the standard errors.
  Variables steps() const;

  double range(const Variables& point) const;
  double nu(const Variables& point) const;
  std::optional<PrincipalAxes> axes(const Variables& point) const;
  std::optional<double> ratio(const Variables& point) const;

  /// The variables that the prior depends on.
  Variables of_prior(Variables point) const;

 private:
  /// The last variable, less the logarithm of the ratio of the noise to sigma.
  double shear(const Variables& point) const;

  Given given_;
  int dimension_;
  Interval log_range_bounds_;
  double spacing_;  ///< Of the data, or of the nodes if that is wider.
  std::optional<std::size_t> range_place_;
  std::optional<std::size_t> nu_place_;
  std::optional<std::size_t> axes_place_;
  std::optional<std::size_t> ratio_place_;
  std::size_t count_ = 0;
};

}  // namespace whittle
