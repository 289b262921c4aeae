// A selected inversion gives entries of inverse(K + shift M) only, so x^-p must become a sum of
// simple fractions. For p = 2 that is the central difference of 1 / (x + e) in e.
#pragma once

#include "algebra/partial_fractions.hpp"

namespace whittle {

struct SimplePoles {
  PartialFractions fractions;
  double error = 0;  ///< Relative, from truncation and the expected rounding together.
};

/// x^-whole times `factor` (or 1, if that is empty), for x from `least` upwards. `noise` is the
/// relative error of each fraction's value at `least`. The shifts are above -least.
SimplePoles with_simple_poles(int whole, const PartialFractions& factor, double least, double noise,
                              double tolerance);

}  // namespace whittle
