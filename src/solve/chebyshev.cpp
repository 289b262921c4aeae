#include "solve/chebyshev.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace whittle {

std::vector<double> chebyshev_series(const std::function<double(double)>& function,
                                     const Interval& interval, double tolerance) {
  constexpr int nodes = 96;
  std::vector<double> series(nodes, 0.0);
  double smallest = std::numeric_limits<double>::infinity();
  for (int node = 0; node < nodes; ++node) {
    const double angle = M_PI * (node + 0.5) / nodes;
    const double value =
        function(interval.low + (interval.high - interval.low) * (1 + std::cos(angle)) / 2);
    smallest = std::min(smallest, std::abs(value));
    for (int k = 0; k < nodes; ++k) series[k] += 2 * value * std::cos(k * angle) / nodes;
  }
  series[0] /= 2;

  double dropped = 0;
  while (series.size() > 2 && (dropped += std::abs(series.back())) < tolerance * smallest) {
    series.pop_back();
  }
  return series;
}

}  // namespace whittle
