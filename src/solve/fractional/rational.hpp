#pragma once

#include "algebra/partial_fractions.hpp"

namespace whittle {

/// x^-power on a positive interval to a relative tolerance, for a power strictly between 0 and 1,
/// with positive shifts and weights. The error is within a small factor of the best possible.
PartialFractions rational_power(double power, const Interval& interval, double tolerance);

/// The same with a given number of poles.
PartialFractions rational_power_with(int poles, double power, const Interval& interval);

}  // namespace whittle
