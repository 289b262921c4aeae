#pragma once

#include <string>
#include <vector>

#include "infer/simple_kriging.hpp"
#include "whittle/observations.hpp"

namespace whittle {

/// A Gaussian log-likelihood, in parts.
struct Likelihood {
  double form = 0;  ///< r' inverse(G) r.
  double log_determinant = 0;
  double count = 0;

  /// With G multiplied by `factor`.
  double log_likelihood(double factor = 1) const;
};

/// The part of the observations' mean that is linear in unknown coefficients: T b. It is whole on
/// every rank.
class Trend {
 public:
  Trend() = default;

  /// T has a column for each name. One that the others explain is an InputError. With a constant,
  /// that comes first.
  Trend(ConstColumns columns, std::vector<std::string> names, bool has_constant);

  static constexpr const char* constant_name = "constant";

  PetscInt size() const { return basis_.columns(); }

  /// Takes the trend of ordinary least squares out of some values, and gives its coefficients.
  std::vector<double> remove_from(std::vector<double>& values) const;

  /// By generalised least squares.
  struct Estimate {
    std::vector<double> coefficients;
    DenseMatrix root;        ///< S, where S S' is their covariance.
    DenseMatrix deviations;  ///< T S.
    std::vector<double> residuals;
    Likelihood likelihood;  ///< Of those.
  };

  /// Collective.
  Estimate estimate(SimpleKriging& kriging, std::vector<double> values) const;

  /// With their names and standard errors, for G multiplied by `factor`.
  std::vector<Coefficient> coefficients(const Estimate& estimate, double factor = 1) const;

 private:
  std::vector<std::string> names_;

  /// T = basis factor', with orthonormal columns and a lower triangle. So a coordinate far from the
  /// origin is as good a covariate as any.
  DenseMatrix basis_;
  DenseMatrix factor_;
};

/// The constant's name, if there is one, and then the covariates'.
std::vector<std::string> trend_names(const std::vector<Covariate>& covariates, bool has_constant);

/// Their values, after a column of zeros if there is a constant.
DenseMatrix trend_values(const std::vector<Covariate>& covariates, bool has_constant,
                         PetscInt rows);

}  // namespace whittle
