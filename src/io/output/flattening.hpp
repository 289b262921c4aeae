#pragma once

#include "mesh/globe.hpp"

namespace whittle {

/// A mesh on the globe, laid out in degrees.
struct FlatMesh : MeshData {
  /// The vertex that each point stands for. The vertices come first, and then their images.
  std::vector<PetscInt> vertices;
};

/// If it is `cut`, a cell across the ends of the longitudes, or at a pole, has images of its
/// corners where they lie beside it.
FlatMesh flattened(const MeshData& mesh, const Longitudes& longitudes, bool cut);

}  // namespace whittle
