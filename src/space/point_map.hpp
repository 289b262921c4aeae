// The map to a field's values at points carries those points with it.
#pragma once

#include <petscmat.h>

#include <optional>
#include <vector>

#include "algebra/point.hpp"

namespace whittle {

/// Collective. The points, one for each row, are given alike on every rank.
void attach_points(Mat map, const std::vector<Point>& points);

/// Collective. Nothing for any other matrix, or if the map's entries have changed since.
std::optional<std::vector<Point>> attached_points(Mat map);

}  // namespace whittle
