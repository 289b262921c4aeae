#pragma once

#include "io/outline/region.hpp"
#include "mesh/globe.hpp"

namespace whittle {

/// Triangles of about this size that fill the region, by Gmsh, on one rank. The groups are "domain"
/// and "boundary".
MeshData mesh_region(const PlaneRegion& region, double size);

/// The same on the globe, for a region that is projected from it. Its sides are not divided.
MeshData mesh_region(const PlaneRegion& region, double size, const Stereographic& projection);

}  // namespace whittle
