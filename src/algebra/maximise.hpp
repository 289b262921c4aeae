// The maximum of a function of one variable within bounds, from its values alone, which may be
// noisy. Both steps always end. Ranks whose functions agree take the same path.
#pragma once

#include <functional>

#include "algebra/partial_fractions.hpp"

namespace whittle {

/// The best point so far, and its neighbours among those tried. At a bound it is its own neighbour.
struct Bracket {
  double low;
  double best;
  double high;
};

/// Steps away from the start in both directions, across plateaus and shallow valleys, up to a bound
/// or until the function is `drop` below its best.
Bracket bracket_maximum(const std::function<double(double)>& function, double start,
                        const Interval& bounds, double step, double drop);

/// A local maximum in the bracket, by parabolas and golden sections (Brent, 1973). It asks for the
/// bracket's three values again, so a costly function should remember them.
double maximise(const std::function<double(double)>& function, const Bracket& bracket,
                double tolerance);

}  // namespace whittle
