#pragma once

#include <cstdint>
#include <string>

#include "whittle/optimization.hpp"

namespace whittle {

/// How a misfit's derivatives compare with finite differences.
struct DerivativeCheck {
  /// What the differences say of one derivative.
  enum class Verdict {
    right,        ///< It agrees with the differences.
    wrong,        ///< It does not.
    approximate,  ///< Not the Hessian, but symmetric and positive, as its Gauss-Newton part is.
    unknown,      ///< It was not given, or the differences cannot tell.
  };

  Verdict gradient = Verdict::unknown;  ///< The verdict on the gradient.
  Verdict hessian = Verdict::unknown;   ///< The verdict on the Hessian product.

  /// The gradient's error, relative to the differences; NaN if there was nothing to compare.
  double gradient_error = 0;

  double hessian_error = 0;  ///< The same for the Hessian product.

  /// The verdicts in plain words, with the likely cause of a fault.
  std::string text;
};

/// Collective. Compares along two of the prior's samples, with about 30 evaluations and 2 Hessian
/// products. Without a field, it looks halfway from the prior's mean to a third sample.
WHITTLE_API DerivativeCheck check_derivatives(const Gaussian& prior, const Misfit& misfit,
                                              Vec field = nullptr, std::uint64_t seed = 0);

}  // namespace whittle
