#pragma once

#include "io/outline/region.hpp"
#include "mesh/mesh_data.hpp"

namespace whittle {

/// Triangles of about this size that fill the region, by Gmsh, on one rank. The groups are "domain"
/// and "boundary".
MeshData mesh_region(const PlaneRegion& region, double size);

}  // namespace whittle
