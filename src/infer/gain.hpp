#pragma once

#include "infer/linear_gaussian.hpp"
#include "infer/simple_kriging.hpp"

namespace whittle {

/// The Kalman gain K, which turns residuals of observations into a correction of the field. It is
/// simple kriging, plus V W' for a trend T b whose coefficients have a flat prior. With S S' their
/// covariance and F b the trend's part in the field, W = inverse(G) T S and V = F S - C H' W. All
/// is collective.
class Gain {
 public:
  /// The kriging must be factorised before anything else is called.
  Gain(const Gaussian& prior, Mat map, std::unique_ptr<SimpleKriging> kriging);

  /// With T S and F S.
  void add_trend(ConstColumns at_observations, DenseMatrix fields);

  const Gaussian& prior() const { return prior_; }
  Mat map() const { return map_; }
  SimpleKriging& kriging() const { return *kriging_; }

  /// V, which has no column without a trend.
  const DenseMatrix& unexplained() const { return unexplained_; }

  DenseMatrix apply(ConstColumns residuals) const;
  DenseMatrix apply_transpose(ConstColumns fields) const;

  /// fields += K (values - H fields). Gives the trend's coefficients, divided by S.
  DenseMatrix correct(DenseMatrix values, Columns fields) const;

  /// Of the posterior.
  void apply_covariance(ConstColumns input, Columns output) const;
  std::vector<double> variances() const;
  double total_variance() const;

 private:
  bool has_trend() const { return weights_.columns() > 0; }

  Gaussian prior_;
  Handle<Mat> map_;
  std::unique_ptr<SimpleKriging> kriging_;
  DenseMatrix unexplained_;
  DenseMatrix weights_;  ///< W.
};

}  // namespace whittle
