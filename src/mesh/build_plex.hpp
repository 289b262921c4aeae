#pragma once

#include "mesh/mesh_data.hpp"
#include "whittle/mesh.hpp"

namespace whittle {

/// Collective. The DMPlex of each rank's piece, labelled, refined, and with periodic sides joined.
Handle<DM> build_plex(MPI_Comm comm, const MeshData& piece, const MeshOptions& options);

/// Collective. Throws an InputError if the mesh cannot be refined so many times.
void require_refinable(MPI_Comm comm, const MeshData& piece, int refinements);

/// The mesh of a DMPlex that is on one rank and is not periodic. The groups get the members that
/// have their numbers there.
MeshData whole_mesh_of(DM dm, std::vector<Group> groups);

/// A whole mesh with its groups, after splitting every cell so many times.
MeshData refined(const MeshData& whole, int times);

}  // namespace whittle
