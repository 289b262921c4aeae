#pragma once

#include <petscsys.h>

#include <array>
#include <vector>

#include "mesh/geometry.hpp"

namespace whittle {

/// A simplex's vertex indices; places beyond its corners hold `no_vertex`.
using Corners = std::array<PetscInt, 4>;

/// The same for a cell of any shape, in Gmsh's order. The dimension and the number of corners tell
/// the shape: a quadrilateral, or a pyramid (5), prism (6) or hexahedron (8).
using Polytope = std::array<PetscInt, 8>;

inline constexpr PetscInt no_vertex = -1;
inline constexpr Corners no_corners{no_vertex, no_vertex, no_vertex, no_vertex};

inline Polytope as_polytope(const Corners& corners) {
  return {corners[0], corners[1], corners[2], corners[3],
          no_vertex,  no_vertex,  no_vertex,  no_vertex};
}

template <std::size_t size>
int corner_count(const std::array<PetscInt, size>& corners) {
  return static_cast<int>(std::find(corners.begin(), corners.end(), no_vertex) - corners.begin());
}

/// The same for every listing of one cell's vertices.
template <std::size_t size>
std::array<PetscInt, size> sorted(std::array<PetscInt, size> corners) {
  std::sort(corners.begin(), corners.end(), std::greater<>());
  return corners;
}

/// The facet of a simplex that lies opposite one of its corners.
inline Corners facet_opposite(const Corners& cell, int corner) {
  Corners facet = no_corners;
  for (int i = 0; i < 3; ++i) facet[i] = cell[i < corner ? i : i + 1];
  return facet;
}

/// The corners under another numbering of the vertices.
template <std::size_t size>
std::array<PetscInt, size> renumbered(std::array<PetscInt, size> corners,
                                      const std::vector<PetscInt>& new_index) {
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

  /// Unless all of them are simplices, the cells as they were given. `cells` then stays empty until
  /// split_cells() fills it, and `parents` says which of these each simplex is part of.
  std::vector<Polytope> polytopes = {};
  std::vector<PetscInt> parents = {};

  int corners_per_cell() const { return dimension + 1; }

  std::size_t given_count() const { return polytopes.empty() ? cells.size() : polytopes.size(); }
  Polytope given(std::size_t index) const {
    return polytopes.empty() ? as_polytope(cells[index]) : polytopes[index];
  }
  std::vector<Polytope> all_given() const;
  void set_given(std::vector<Polytope> given_cells);
  std::size_t parent_of(std::size_t cell) const { return parents.empty() ? cell : parents[cell]; }
  void renumber_cells(const std::vector<PetscInt>& new_index);

  /// The cell or facet with these corners.
  Simplex simplex(const Corners& corners) const {
    Simplex result{-1, {}};
    for (const PetscInt vertex : corners) {
      if (vertex != no_vertex) result.corners[++result.dimension] = points[vertex];
    }
    return result;
  }

  Point centroid(const Polytope& cell) const;
  Box bounding_box() const;
};

}  // namespace whittle
