#pragma once

#include <petscsys.h>

#include <optional>
#include <string>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Boxes in a parallelepiped, each split into simplices.
struct Grid {
  int dimension = 0;
  std::array<PetscInt, 3> divisions{};
  Tensor sides = identity_tensor;  ///< As columns.
  Point origin{};
};

/// Along each side.
inline constexpr PetscInt most_divisions = 1'000'000'000;

/// Collective. This rank's piece. The groups are the sides.
MeshData grid_mesh(MPI_Comm comm, const Grid& grid, bool with_groups);

/// The same for "interval:N", "square:N", "parallelogram:N" or "cube:N". Nothing if the name is not
/// of that form.
std::optional<MeshData> built_in_mesh(MPI_Comm comm, const std::string& name, bool with_groups);

}  // namespace whittle
