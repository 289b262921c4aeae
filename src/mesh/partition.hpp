// On cube:32 and 2 ranks, DMPlexDistribute() takes 2.5 times as long, or 35 times with PT-Scotch.
#pragma once

#include <petscsys.h>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Collective. Cuts a mesh along Morton's curve, and returns this rank's piece, with neighbours
/// close together in memory, and with the members of groups that lie in it.
///
/// Each rank brings a run of the vertices, and any cells, whose corners count over all the runs. So
/// the first rank may bring the whole mesh; it brings the dimensions, groups and periodic pairs.
/// Repeated cells are dropped, and vertices without an `order` are counted among those in use.
/// Cells without `cell_orders` are counted as they are brought.
MeshData partition_mesh(MPI_Comm comm, const MeshData& share);

}  // namespace whittle
