// Places where cells touch but are not joined, so that a field is not continuous there.
#pragma once

#include <cstdint>
#include <string>

#include "mesh/mesh_data.hpp"

namespace whittle {

struct VertexCount {
  std::int64_t count = 0;
  Point first{};  ///< The one that comes first in the mesh's order.
};

struct Nonconformity {
  VertexCount on_seams;  ///< Vertices that lie at the same place as another.
  VertexCount repeats;   ///< Those of them that are not the first at their place.
  VertexCount hanging;   ///< Vertices on a side of a cell, away from its corners.
};

/// Collective. From each rank's piece, with named vertices. It searches only the faces that belong
/// to one cell, so it is quick.
Nonconformity find_nonconformity(MPI_Comm comm, const MeshData& piece);

/// Collective. Warns of seams and of hanging nodes.
void warn_of_nonconformity(MPI_Comm comm, const MeshData& piece);

/// Collective. Throws an InputError that gives the consequence, if there are hanging nodes.
void refuse_hanging_nodes(MPI_Comm comm, const MeshData& piece, const std::string& consequence);

}  // namespace whittle
