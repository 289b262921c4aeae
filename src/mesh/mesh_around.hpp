// Meshes that are made for some points and a range. This runs on one rank.
#pragma once

#include <optional>
#include <vector>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// The points that a mesh must hold.
struct Survey {
  int dimension = 0;
  std::vector<Point> points;
  std::size_t measured = 0;  ///< The first so many have data, and the mesh resolves their spacing.
};

/// What is known of the field. Lengths along each axis are multiplied by its stretch.
struct Resolution {
  std::optional<double> shortest_range;
  std::optional<double> longest_range;
  Point stretch{1, 1, 1};
  std::optional<double> cell_size;  ///< If it is not to be chosen.
};

struct MeshAround {
  static constexpr const char* domain = "domain";

  /// If it has a group, that is the domain, and the other cells are its exterior.
  MeshData whole;
  double cell_size = 0;
};

/// An even grid on a box a little larger than the points', in an exterior whose cells grow.
MeshAround mesh_around(Survey survey, const Resolution& resolution);

/// The same for points on the globe; or the whole globe, if they spread over much of it.
MeshAround mesh_around_on_globe(Survey survey, const Resolution& resolution);

}  // namespace whittle
