#pragma once

#include <petscsys.h>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Collective. Cuts the first rank's mesh by recursive coordinate bisection, and returns this
/// rank's piece, with neighbours close together in memory, and with every group whole.
MeshData deal_mesh(MPI_Comm comm, const MeshData& whole);

}  // namespace whittle
