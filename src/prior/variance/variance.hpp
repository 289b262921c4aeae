#pragma once

#include "prior/unscaled_field.hpp"

namespace whittle {

/// Of the unscaled field.
struct Variance {
  std::vector<double> values;  ///< For each of this rank's rows; only the shown ones count.
  VarianceMethod method = VarianceMethod::exact;

  /// Relative: a bound for the exact method, and a measured root mean square for the others.
  double error = 0;
};

/// Collective. By the method that the parameters ask for.
Variance find_variance(UnscaledField& field, const PriorParameters& parameters,
                       const std::string& option_prefix);

}  // namespace whittle
