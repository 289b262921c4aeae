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
};

/// Collective. Finds points, given alike on every rank, in the mesh.
std::vector<Location> locate(const Mesh& mesh, const std::vector<Point>& points);

/// Collective. The same, but a point outside the mesh is an InputError.
std::vector<Location> locate_inside(const Mesh& mesh, const std::vector<Point>& points);

}  // namespace whittle
