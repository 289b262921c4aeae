#pragma once

#include <vector>

namespace whittle {

struct QuadraturePoint {
  double place;
  double weight;
};

/// Gauss and Legendre's rule on (0, 1).
std::vector<QuadraturePoint> gauss_legendre(int count);

}  // namespace whittle
