// Getting plain arrays out of anyone's DMPlex.
#pragma once

#include <petscdm.h>

#include <optional>
#include <vector>

#include "mesh/mesh_data.hpp"

namespace whittle {

struct PlexPiece : MeshData {
  /// The DM's vertex for each of the periodic images that follow the DM's own vertices.
  std::vector<PetscInt> originals;
};

/// Collective. This rank's vertices, in the DM's order, and the cells that it owns. Curved cells
/// are read by their corners. Coordinates that do not give the corners are an InputError.
PlexPiece read_plex(DM dm);

/// Collective. Whether the DM has one unconstrained unknown on each vertex, and no others. A DM
/// without a layout is given that one.
bool has_vertex_layout(DM dm);

/// Collective. The entry i of each of this rank's vertices in the global vectors of the DM, or of a
/// clone if the DM has another layout. It is given as -(i + 1) where another rank owns the vertex.
std::vector<PetscInt> vertex_unknowns(DM dm);

/// Collective. The entry of each owned cell in the DM's global vectors, if each has exactly one and
/// no vertex has any.
std::optional<std::vector<PetscInt>> cell_entries(DM dm);

/// The vertices of a point of the DM, counted from its first vertex. A face's go round it.
Polytope corners_of(DM dm, PetscInt point);

/// The DM's points for the cells that read_plex() gives, in the same order. Other ranks' cells in
/// an overlap and the ghost cells of finite volumes are left out.
std::vector<PetscInt> owned_cells(DM dm);

}  // namespace whittle
