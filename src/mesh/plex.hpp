// Making a DMPlex.
#pragma once

#include <petscdmplex.h>

#include "mesh/mesh_data.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// Collective. An uninterpolated DMPlex from each rank's piece. It remembers the vertices' names
/// and the cells' orders.
Handle<DM> make_plex(MPI_Comm comm, const MeshData& piece);

/// Collective. The same mesh with its edges and faces.
Handle<DM> interpolate(DM dm);

/// Collective. Splits every cell once. The old vertices keep their names and come first.
Handle<DM> refine(DM dm);

}  // namespace whittle
