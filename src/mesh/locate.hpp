// DMLocatePoints(), even with its hash, takes 70 times as long for 10,000 points in square:128.
#pragma once

#include <array>
#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

struct Location {
  static constexpr int outside = -1;
  int rank = outside;  ///< The one rank that answers for the point. The rest is valid only there.
  PetscInt cell = 0;
  std::array<double, 4> weights{};  ///< The barycentric coordinates.
  Point point{};  ///< Where it is in the given cell's true shape, which may be warped.
};

inline bool is_surface(const Cells& mesh) {
  return mesh.dimension == 2 && mesh.space_dimension == 3;
}

/// Collective. On a surface, gives each point whose z is NaN the surface's own z at its x and y. It
/// stays NaN where there is none, and several are an InputError.
std::vector<Point> with_heights(const Mesh& mesh, std::vector<Point> points);

/// Collective. Finds points, given alike on every rank, in the mesh; on a surface their z may be
/// NaN. A point that is outside only by the rounding of coordinates is moved to the boundary. One
/// that is in a warped cell but in none of its simplices has its weights from the reference cell.
std::vector<Location> locate(const Mesh& mesh, const std::vector<Point>& points);

/// Collective. The same, but a point outside the mesh is an InputError.
std::vector<Location> locate_inside(const Mesh& mesh, const std::vector<Point>& points);

}  // namespace whittle
