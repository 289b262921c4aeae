#pragma once

#include <optional>

#include "infer/data_covariance.hpp"
#include "infer/linear_gaussian.hpp"

namespace whittle {

/// The Kalman gain K, which turns residuals of observations into a correction of the field:
/// C H' inverse(G), plus v s^2 h' inverse(G) for an unknown constant. There h = H 1, s^2 is the
/// constant's variance, and v = 1 - C H' inverse(G) h. All is collective.
class Gain {
 public:
  Gain(const Gaussian& prior, const ObservationModel& model, std::vector<double> noise_variances,
       bool with_constant);

  const Gaussian& prior() const { return prior_; }
  Mat map() const { return map_; }
  const DataCovariance& data() const { return data_; }

  /// h; empty without a constant.
  const std::vector<double>& trend() const { return trend_; }

  DenseMatrix apply(DenseMatrix residuals) const;
  DenseMatrix apply_transpose(ConstColumns fields) const;

  /// fields += K (values - H fields).
  void correct(DenseMatrix values, Columns fields) const;

  void apply_covariance(ConstColumns input, Columns output) const;

  /// The posterior's, computed once.
  const Variances& variances();

 private:
  DenseMatrix spread(ConstColumns weights) const;

  Gaussian prior_;
  Handle<Mat> map_;
  DataCovariance data_;
  std::vector<double> trend_;
  DenseMatrix unexplained_;  ///< s v, or no column.
  DenseMatrix weights_;      ///< s inverse(G) h, or no column.
  std::optional<Variances> variances_;
};

}  // namespace whittle
