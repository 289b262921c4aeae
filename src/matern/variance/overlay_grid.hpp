#pragma once

#include <vector>

#include "matern/variance/point_cloud.hpp"

namespace whittle {

/// Multilinear interpolation from a tensor grid to this rank's points. Only the grid's nodes
/// around some point are numbered.
struct OverlayGrid {
  PetscInt size = 0;
  std::vector<PetscInt> nodes;  ///< 2^space_dimension for each point.
  std::vector<double> weights;
};

/// Collective. With about this many nodes, closer together where the points are. It does not
/// depend on how the points are shared.
OverlayGrid overlay_grid(const PointCloud& cloud, double wanted_nodes);

}  // namespace whittle
