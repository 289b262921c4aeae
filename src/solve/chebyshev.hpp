#pragma once

#include <functional>
#include <vector>

#include "solve/partial_fractions.hpp"

namespace whittle {

/// The coefficients of the shortest Chebyshev series that matches a smooth function without zeros
/// on the interval, to a relative tolerance.
std::vector<double> chebyshev_series(const std::function<double(double)>& function,
                                     const Interval& interval, double tolerance);

}  // namespace whittle
