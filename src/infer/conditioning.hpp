#pragma once

#include <cstdint>
#include <optional>

#include "infer/gain.hpp"
#include "infer/trend.hpp"

namespace whittle {

/// How a posterior comes from its prior. The observations are H f + E b + errors, where the field f
/// is the prior's plus F b. So F has the constant and the covariates that have fields, and E has
/// what the covariates' values at the observations add to that. All is collective.
struct Conditioning {
  Conditioning(const Gaussian& prior, const Observations& observations, bool with_constant);

  /// Matheron's rule: samples of the prior, corrected towards the values plus fresh errors. Gives
  /// how far each sample's coefficients are from their estimate, divided by `root`.
  DenseMatrix draw(std::uint64_t seed, std::uint64_t first, Columns samples) const;

  /// Like E, for other covariates' values at another map's rows. They are found by name, and one
  /// that has a field may be left out.
  DenseMatrix beyond_fields_at(Mat map, const std::vector<Covariate>& covariates) const;

  Route route;
  bool has_constant;
  std::vector<bool> has_field;  ///< For each coefficient.
  DenseMatrix fields;           ///< F.
  DenseMatrix beyond_fields;    ///< E.

  std::vector<Coefficient> coefficients;
  std::vector<double> estimates;  ///< Their values.
  DenseMatrix root;               ///< Of their covariance.
  double log_likelihood;

  std::optional<Gain> gain;
  std::vector<double> trend_field;  ///< F b, for the estimates.
  std::vector<double> detrended;    ///< The values, less all of their trend.
  std::vector<double> mean;

  /// What it knows of the residuals within cells, and whether its own observations add to that.
  std::shared_ptr<const ResidualField> residuals;
  bool informs_residuals;
};

/// left right, for matrices that may be empty.
DenseMatrix product_of(ConstColumns left, ConstColumns right);

}  // namespace whittle
