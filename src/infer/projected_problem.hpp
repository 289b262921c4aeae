#pragma once

#include <optional>
#include <vector>

#include "algebra/dense.hpp"

namespace whittle {

/// The minimum of |B z - length e_1|^2 + lambda^2 |z|^2, through B's singular values.
class ProjectedProblem {
 public:
  ProjectedProblem(DenseMatrix matrix, double length, double observations);

  std::vector<double> solution(double lambda) const;
  double squared_residual(double lambda) const;

  /// Weighted GCV, whose weight turns the projected trace into that of the whole problem. That is
  /// estimated from the same process on random signs (Golub and von Matt, 1997). A constant or
  /// adaptive weight lets lambda fall without bound once the vectors start to fit the noise.
  double lambda_by_gcv(const ProjectedProblem& of_signs) const;

  /// For a squared residual equal to the number of observations; nothing if it stays above that.
  std::optional<double> lambda_by_discrepancy() const;

  /// Y, such that the posterior's covariance is C / lambda^2 - (C V Y) (C V Y)'.
  DenseMatrix variance_factor(double lambda) const;

 private:
  double filter(std::size_t index, double lambda) const;

  SingularValues singular_;
  std::vector<double> coefficients_;
  double unreachable_;
  double observations_;
};

}  // namespace whittle
