#pragma once

#include <cstdint>

#include "matern/unscaled_field.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

/// Of the values that are read from an unscaled field, without any residual.
struct Variance {
  std::vector<double> values;
  VarianceMethod method = VarianceMethod::exact;

  /// Relative: a bound for the exact method, and a measured root mean square for the others.
  double error = 0;

  /// An estimate of the largest relative error, where the method has one.
  std::optional<double> largest_error = {};
};

struct VarianceSettings {
  VarianceMethod method;
  double tolerance;
  std::optional<std::int64_t> most_solves;
};

/// Collective.
Variance find_variance(UnscaledField& field, const VarianceSettings& settings,
                       const std::string& option_prefix);

}  // namespace whittle
