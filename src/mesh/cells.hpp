#pragma once

#include <petscsys.h>

#include <array>
#include <vector>

#include "mesh/geometry.hpp"

namespace whittle {

/// A simplex's vertex indices; places beyond its corners hold `no_vertex`.
using Corners = std::array<PetscInt, 4>;

inline constexpr PetscInt no_vertex = -1;
inline constexpr Corners no_corners{no_vertex, no_vertex, no_vertex, no_vertex};

/// The same for every listing of one simplex's vertices.
inline Corners sorted(Corners corners) {
  std::sort(corners.begin(), corners.end(), std::greater<>());
  return corners;
}

/// The facet of a cell that lies opposite one of its corners.
inline Corners facet_opposite(const Corners& cell, int corner) {
  Corners facet = no_corners;
  for (int i = 0; i < 3; ++i) facet[i] = cell[i < corner ? i : i + 1];
  return facet;
}

/// The corners under another numbering of the vertices.
inline Corners renumbered(Corners corners, const std::vector<PetscInt>& new_index) {
  for (PetscInt& vertex : corners) {
    if (vertex != no_vertex) vertex = new_index[vertex];
  }
  return corners;
}

/// Points and the cells between them, on one rank.
struct Cells {
  int dimension = 0;
  int space_dimension = 0;
  std::vector<Point> points;
  std::vector<Corners> cells;

  int corners_per_cell() const { return dimension + 1; }

  /// The cell or facet with these corners.
  Simplex simplex(const Corners& corners) const {
    Simplex result{-1, {}};
    for (const PetscInt vertex : corners) {
      if (vertex != no_vertex) result.corners[++result.dimension] = points[vertex];
    }
    return result;
  }

  Box bounding_box() const {
    Box box;
    for (const Point& point : points) box.include(point);
    return box;
  }
};

}  // namespace whittle
