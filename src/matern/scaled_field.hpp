#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "matern/unscaled_field.hpp"

namespace whittle {

/// The operators of the values that are read from an UnscaledField, each times its own factor.
/// There is one kind for each way of reading them. All is collective.
class ScaledField {
 public:
  ScaledField() = default;
  ScaledField(const ScaledField&) = delete;
  ScaledField& operator=(const ScaledField&) = delete;
  virtual ~ScaledField() = default;

  /// One for each of this rank's columns of the square root.
  virtual const std::vector<std::int64_t>& noise_keys() const = 0;

  virtual void apply_covariance(ConstColumns input, Columns output) = 0;
  virtual void apply_precision(ConstColumns input, Columns output) = 0;
  virtual void apply_square_root(ConstColumns input, Columns output) = 0;
  virtual void apply_square_root_transpose(ConstColumns input, Columns output) = 0;
  virtual void apply_whitening(ConstColumns input, Columns output) = 0;
  virtual void apply_whitening_transpose(ConstColumns input, Columns output) = 0;

  /// Samples with mean zero.
  virtual void draw(std::uint64_t seed, std::uint64_t first, Columns output) = 0;
};

/// The field must outlive the result. Any further solver reads the options under `prefix`.
std::unique_ptr<ScaledField> make_nodal_field(UnscaledField& field,
                                              const std::vector<double>& scale,
                                              const std::string& prefix);
std::unique_ptr<ScaledField> make_interpolated_field(UnscaledField& field,
                                                     const std::vector<double>& scale,
                                                     const std::string& prefix);

}  // namespace whittle
