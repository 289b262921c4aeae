// Named sets of cells and facets, kept as a DMPlex's labels. A set is known by the name of a
// DMLabel, or by its number in "Cell Sets" or "Face Sets".
#pragma once

#include <petscdm.h>

#include <string>
#include <vector>

#include "mesh/facets.hpp"

namespace whittle {

/// Collective. Labels a DMPlex with the groups of the piece it was made from. For groups of facets
/// it must be interpolated.
void add_labels(DM dm, const MeshData& piece);

/// On one rank, the DM's numbered sets, without members. One has the name of a label just like it.
std::vector<Group> groups_of(DM dm);

/// On one rank, the cells or facets of the DM's Mesh that have a group's number and dimension.
std::vector<Polytope> members_of(DM dm, const Mesh& mesh, const Group& group);

/// Collective. Whether each cell of the DM's Mesh has the label. One that is unknown, or that no
/// cell has, is an InputError.
std::vector<bool> cells_labelled(DM dm, const Mesh& mesh, const std::string& label);

/// Collective. The same for facets of the DM's Mesh.
std::vector<bool> facets_labelled(DM dm, const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                  const std::string& label);

}  // namespace whittle
