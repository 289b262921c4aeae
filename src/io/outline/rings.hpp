// An outline as a file gives it, before anything is asked of its geometry.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mesh/geometry.hpp"

namespace whittle {

struct Corner {
  Point point{};
  std::size_t line = 0;  ///< In the file, from 1; 0 if the format has no use for lines.
  std::optional<Point> as_given = {};  ///< If the point is a projection of it.

  /// For a message.
  std::string place() const { return to_text(as_given.value_or(point), 2); }
};

/// Corners in order, in either direction. The last may repeat the first.
using Ring = std::vector<Corner>;

/// Covers the points that lie within an odd number of its rings: a ring inside another is a hole,
/// and one inside a hole is an island.
using Polygon = std::vector<Ring>;

/// Covers the points that any of them covers.
using Polygons = std::vector<Polygon>;

inline Box bounding_box(const Polygons& polygons) {
  Box box;
  for (const Polygon& polygon : polygons) {
    for (const Ring& ring : polygon) {
      for (const Corner& corner : ring) box.include(corner.point);
    }
  }
  return box;
}

}  // namespace whittle
