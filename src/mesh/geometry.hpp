#pragma once

#include <array>

#include "algebra/point.hpp"

namespace whittle {

/// A point, segment, triangle or tetrahedron anywhere in space.
struct Simplex {
  int dimension = 0;
  std::array<Point, 4> corners{};

  int corner_count() const { return dimension + 1; }
  Point centroid() const;
  double longest_edge() const;

  /// Length, area or volume; 1 for a point.
  double measure() const;

  /// The side of a grid box that splits into simplices of this measure.
  double size() const;

  /// The gradient of each corner's barycentric coordinate, within the simplex's own span.
  std::array<Point, 4> gradients() const;
};

}  // namespace whittle
