#pragma once

#include <functional>
#include <vector>

#include "algebra/partial_fractions.hpp"

namespace whittle {

/// A polynomial in t, which runs from -1 to 1 over an interval, as a product of quadratics. On a
/// matrix that takes two vectors, where Clenshaw's recurrence takes three.
struct FactoredPolynomial {
  /// t^2 + linear t + constant.
  struct Quadratic {
    double linear;
    double constant;
  };

  double scale = 1;
  std::vector<Quadratic> factors;
};

/// The shortest Chebyshev series of even degree that matches a power of x on a positive
/// interval, to a relative tolerance.
FactoredPolynomial chebyshev_approximation(const std::function<double(double)>& function,
                                           const Interval& interval, double tolerance);

}  // namespace whittle
