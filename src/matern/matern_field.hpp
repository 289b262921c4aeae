#pragma once

#include <memory>
#include <optional>

#include "matern/scaled_field.hpp"
#include "matern/variance/variance.hpp"

namespace whittle {

/// A Whittle-Matérn field with mean zero: an UnscaledField, its variance, and the factor G that
/// scales each value. One of the three ways to set G comes first. All is collective.
class MaternField {
 public:
  /// Of the parameters, only those for the variance count. `prefix` ends in "prior_".
  MaternField(std::unique_ptr<UnscaledField> unscaled, const PriorParameters& parameters,
              std::string prefix);

  void scale_by(std::vector<double> factors);
  void normalise_to(std::vector<double> sigma);

  /// With the factors that normalise_to() found once, and an account of that variance.
  void restore(std::vector<double> sigma, std::vector<double> factors, Variance variance);

  UnscaledField& unscaled() { return *unscaled_; }
  ScaledField& scaled() { return *scaled_; }
  const std::vector<double>& scale() const { return scale_; }
  bool is_normalised() const { return sigma_.has_value(); }

  /// The unscaled variance; null if it has not been needed.
  const Variance* variance_so_far() const { return variance_ ? &*variance_ : nullptr; }

  std::vector<double> variance();
  double total_variance();

  /// factor (inverse(M) K)^-power, with K as the discretisation has it, or its transpose.
  void apply_inverse_power(double power, double factor, bool transposed, ConstColumns input,
                           Columns output);

 private:
  const std::vector<double>& unscaled_variance();
  bool has_variance(PetscInt value) const;

  std::unique_ptr<UnscaledField> unscaled_;
  VarianceSettings settings_;
  std::string prefix_;
  std::optional<Variance> variance_;
  std::optional<std::vector<double>> sigma_;
  std::vector<double> scale_;
  std::unique_ptr<ScaledField> scaled_;
};

}  // namespace whittle
