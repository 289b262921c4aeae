#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

/// Multilinear interpolation from a tensor grid to a mesh's owned vertices. Only the grid's nodes
/// around some vertex are numbered.
struct OverlayGrid {
  PetscInt size = 0;
  std::vector<PetscInt> nodes;  ///< 2^space_dimension for each vertex.
  std::vector<double> weights;
};

/// Collective. With about this many nodes, closer together where the vertices are. It does not
/// depend on how the mesh is shared.
OverlayGrid overlay_grid(const Mesh& mesh, double wanted_nodes);

}  // namespace whittle
