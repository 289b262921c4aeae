// Making a smaller or a larger Mesh from one, with each vertex staying on its rank.
#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

struct Region {
  Mesh mesh;
  std::vector<PetscInt> rows;  ///< The place in the whole mesh of each vertex that this rank owns.
};

/// Collective. The chosen cells alone.
Region region_of(const Mesh& whole, const std::vector<bool>& chosen);

/// Cells to add to a mesh, on the first rank.
struct Addition : Cells {
  /// The first `joints.size()` points are the mesh's own vertices with these global indices.
  std::vector<PetscInt> joints;
};

/// Collective. On each rank the old cells and owned vertices come first, in their old order.
Mesh enlarged(const Mesh& mesh, const Addition& addition);

}  // namespace whittle
