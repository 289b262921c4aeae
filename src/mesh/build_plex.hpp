#pragma once

#include "mesh/mesh_data.hpp"
#include "whittle/mesh.hpp"

namespace whittle {

/// Collective. The DMPlex of each rank's piece, labelled, refined, and with periodic sides joined.
Handle<DM> build_plex(MPI_Comm comm, const MeshData& piece, const MeshOptions& options);

/// A whole mesh with its groups, after splitting every cell so many times.
MeshData refined(const MeshData& whole, int times);

}  // namespace whittle
