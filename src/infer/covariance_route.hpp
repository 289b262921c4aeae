#pragma once

#include <optional>

#include "infer/linear_gaussian.hpp"
#include "infer/simple_kriging.hpp"

namespace whittle {

/// Forms G by products with the prior's covariance, and has its Cholesky factor on every rank.
class CovarianceRoute : public SimpleKriging {
 public:
  CovarianceRoute(const Gaussian& prior, const ObservationModel& model);

  void factorise(std::vector<double> noise_variances) override;
  const std::vector<double>& noise_variances() const override { return noise_; }
  const BlockDiagonal& error_factor() const override { return error_factor_; }
  double log_determinant() const override;
  DenseMatrix gram_matrix(ConstColumns data) override;
  DenseMatrix solve(ConstColumns data) override;
  DenseMatrix krige(ConstColumns data) override { return spread(solve(data)); }
  DenseMatrix krige_transpose(ConstColumns fields) override;
  void apply_covariance(ConstColumns input, Columns output) override;
  std::vector<double> variances() override;
  double total_variance() override { return prior_.total_variance() - explained().total; }
  std::vector<double> variances_of(Mat map) override;

 private:
  /// C H' weights.
  DenseMatrix spread(ConstColumns weights) const;

  /// What the observations take from the prior's variances.
  const Variances& explained();

  Gaussian prior_;
  Handle<Mat> map_;
  DenseMatrix matrix_;  ///< H C H' above the diagonal, and the factor on and below it.
  std::vector<double> diagonal_;
  BlockDiagonal residuals_;
  std::vector<double> noise_;
  BlockDiagonal error_factor_;
  std::optional<Variances> explained_;
};

}  // namespace whittle
