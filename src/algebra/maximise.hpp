#pragma once

#include <functional>

#include "algebra/partial_fractions.hpp"

namespace whittle {

/// A local maximum of a function of one variable within bounds, by TAO's bounded quasi-Newton
/// method on central differences of the given step. Ranks whose functions agree take the same path.
double maximise(const std::function<double(double)>& function, double start, const Interval& bounds,
                double step, double slope_tolerance);

}  // namespace whittle
