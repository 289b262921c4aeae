#pragma once

#include <vector>

#include "matern/variance/point_cloud.hpp"

namespace whittle {

inline constexpr int colour_bits = 12;

/// Collective. A colour for each of this rank's points, such that points whose colours agree in
/// their last k bits have about 2^k points between them. It does not depend on how the points are
/// shared.
std::vector<int> colour_points(const PointCloud& cloud);

}  // namespace whittle
