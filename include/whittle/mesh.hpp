#pragma once

#include <petscdm.h>

#include <string>

#include "whittle/handle.hpp"

namespace whittle {

/// What load_mesh() does to a mesh as it reads it.
struct MeshOptions {
  /// How many times every cell is split.
  int refinements = 0;

  /// Whether named cells and facets become DMLabels. The DMPlex then has edges and faces too,
  /// which on a large 3D mesh take longer to make than a sample does.
  bool labels = false;

  /// Whether a file's vertices that lie at one place become one, which closes seams and cracks.
  /// They always do if the file is in pieces, or if no two of its cells share a vertex.
  bool merge_vertices = false;
};

/// Collective. A distributed DMPlex from a Gmsh, XDMF, VTU, DOLFIN XML or ExodusII file, or from
/// "interval:N", "square:N", "parallelogram:N" or "cube:N". It remembers the file's order of
/// vertices, which keys the noise. The sides of a periodic file are joined in its layout of
/// vectors, which DMClone() does not keep.
WHITTLE_API Handle<DM> load_mesh(MPI_Comm comm, const std::string& name,
                                 const MeshOptions& options = {});

}  // namespace whittle
