#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

/// A face of exactly one cell.
struct BoundaryFacet {
  Corners corners;
  PetscInt cell;
  Point normal;  ///< Of unit length, pointing out of the cell, within the cell's own span.
};

/// Collective. The boundary facets of this rank's cells. The DMPlex need not have faces.
std::vector<BoundaryFacet> boundary_facets(const Mesh& mesh);

}  // namespace whittle
