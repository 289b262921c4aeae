#pragma once

#include "io/outline/rings.hpp"

namespace whittle {

/// Rings that meet only at nodes which they share.
struct NodedRings {
  struct Ring {
    std::size_t polygon;
    std::vector<std::size_t> nodes;  ///< The last does not repeat the first.
  };

  std::vector<Corner> nodes;  ///< In the order in which the file first has them.
  std::vector<Ring> rings;
};

/// Corners that coincide, but for rounding, become one node, and a corner on another side divides
/// it. Sides that cross, and a ring of fewer than three corners, are an InputError.
NodedRings node_rings(const Polygons& polygons);

/// "from line 3", or "from (1, 2)", for a message.
std::string start_of(const Corner& corner);

/// Twice the area of the triangle; positive if the point is to the left of the line.
inline double turn(const Point& from, const Point& to, const Point& point) {
  return cross(to - from, point - from)[2];
}

}  // namespace whittle
