// Names for vertices and cells that do not depend on how the mesh is shared among the ranks.
#pragma once

#include <petscdm.h>

#include <cstdint>
#include <vector>

#include "mesh/mesh_data.hpp"
#include "petsc/sorting.hpp"

namespace whittle {

/// Keeps with the DM a name, possibly blank, for each of this rank's vertices.
void attach_names(DM dm, const std::vector<VertexName>& names);

/// Collective. The names kept with the DM; blank ones if there are none.
std::vector<VertexName> attached_names(DM dm);

/// Keeps with the DM the order of each of this rank's cells.
void attach_cell_orders(DM dm, const std::vector<std::int64_t>& orders);

/// Collective. The orders kept with the DM; empty if there are none.
std::vector<std::int64_t> attached_cell_orders(DM dm);

/// Where a point lies along a line that no mesh is aligned with.
double sort_position(const Point& offset);

/// Collective. Fills the blanks among each rank's own vertices: they follow the named ones, in the
/// order of their keys, which a change of units or origin does not alter.
void complete_names(MPI_Comm comm, const std::vector<SortKey>& keys,
                    std::vector<VertexName>& names);

}  // namespace whittle
