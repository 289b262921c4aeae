#pragma once

#include "mesh/mesh_data.hpp"
#include "whittle/mesh.hpp"

namespace whittle {

/// A file or a built-in mesh with all its groups, on this rank alone. `merge` is
/// MeshOptions::merge_vertices.
MeshData whole_mesh_named(const std::string& name, bool merge = false);

/// Collective. What load_mesh() does with the first rank's mesh once it is read.
Handle<DM> distribute(MPI_Comm comm, MeshData whole, const MeshOptions& options);

}  // namespace whittle
