// A periodic mesh keeps the vertices of both sides, each where its cells need it, and gives each
// pair one unknown. To a Mesh the image is a copy, like that of another rank's vertex.
#pragma once

#include <petscdm.h>

#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

/// Collective. Lays the DM's vectors out so that each image shares its original's entry.
void join_periodic_vertices(DM dm, const std::vector<PeriodicPair>& pairs);

/// Collective. Whether any vertex is an image.
bool is_periodic(const Mesh& mesh);

/// Collective. The independent translations under which the mesh repeats; none if it does not, or
/// if it repeats by rotation.
std::vector<Point> periods_of(const Mesh& mesh);

}  // namespace whittle
