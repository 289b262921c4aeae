#pragma once

#include "io/outline/rings.hpp"

namespace whittle {

/// What an outline covers in the plane, as loops that meet at most at single corners.
struct PlaneRegion {
  using Loop = std::vector<std::size_t>;  ///< Corners in order, each once.

  struct Part {
    std::size_t outside;  ///< Among the loops.
    std::vector<std::size_t> holes;
  };

  std::vector<Point> corners;
  std::vector<Loop> loops;  ///< In the file's order and direction, as far as they follow its rings.
  std::vector<Part> parts;

  double area() const;
};

/// Rings may touch, and polygons that share sides are joined. Rings that cross or enclose nothing
/// are an InputError.
PlaneRegion region_within(const Polygons& polygons);

}  // namespace whittle
