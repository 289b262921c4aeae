#pragma once

#include <optional>

#include "mesh/globe.hpp"

namespace whittle {

/// Whether a cell with its corners in degrees has a pole inside it, or on a side.
bool covers_pole(const Cells& cells, const Polytope& cell);

/// The box around cells as a map shows them. With `longitudes` their points are in degrees, and it
/// has the poles that they cover, and at most one turn.
Box map_box(const Cells& cells, const std::optional<Longitudes>& longitudes);

/// Only cells of two dimensions make a raster, and any others are an InputError.
void require_area(const Cells& cells);

/// The square cells of a GIS raster. Their sides lie at whole multiples of their size.
struct RasterGrid {
  /// Covers the box. The default size is a round number that gives its longer side 200 to 500
  /// cells. A grid that is too large for the memory is an InputError.
  RasterGrid(const Box& box, std::optional<double> wanted_size, bool in_degrees);

  /// Of a column or a row, counted from the lowest.
  double centre(int axis, int index) const { return low[axis] + (index + 0.5) * size; }

  double size = 0;
  std::array<double, 2> low{};
  std::array<int, 2> counts{};
};

}  // namespace whittle
