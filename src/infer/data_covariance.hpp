#pragma once

#include <vector>

#include "algebra/block_diagonal.hpp"
#include "algebra/products.hpp"
#include "infer/observation_model.hpp"

namespace whittle {

/// G = H C H' + R for observations by a map H, whole on every rank, with its Cholesky factor. R is
/// the covariance of their errors: the residuals within cells, and the noise.
class DataCovariance {
 public:
  /// Collective.
  DataCovariance(Mat covariance, const ObservationModel& model);

  /// May be called again with other values. Noise too small to keep G definite is raised, which
  /// makes repeated observations count as their average.
  void factorise(std::vector<double> noise_variances);

  const std::vector<double>& noise_variances() const { return noise_; }

  /// The lower Cholesky factor of R.
  const BlockDiagonal& error_factor() const { return error_factor_; }

  /// In place: inverse(L), inverse(L') and inverse(G).
  void whiten(Columns data) const;
  void whiten_transpose(Columns data) const;
  void solve(Columns data) const;

  struct Likelihood {
    double constant = 0;  ///< The best multiple of the trend.
    double form = 0;      ///< r' inverse(G) r for what is left.
    double log_determinant = 0;
    double count = 0;

    /// With G multiplied by `factor`.
    double log_likelihood(double factor = 1) const;
  };

  /// Of residuals, less the best multiple of a trend if there is one.
  Likelihood likelihood(std::vector<double> residuals, std::vector<double> trend) const;

 private:
  DenseMatrix matrix_;  ///< H C H' above the diagonal, and the factor on and below it.
  std::vector<double> diagonal_;
  BlockDiagonal residuals_;
  std::vector<double> noise_;
  BlockDiagonal error_factor_;
};

}  // namespace whittle
