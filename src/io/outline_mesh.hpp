#pragma once

#include <string>
#include <vector>

#include "io/data_file.hpp"
#include "mesh/mesh_data.hpp"

namespace whittle {

/// Triangles of about this size within a polygon, by Gmsh, on one rank. A ring ends where it
/// returns to its first point; a ring inside another is a hole, and one inside a hole is an island.
/// The groups are "domain" and "boundary".
MeshData mesh_outline(const std::vector<Measurement>& corners, double size);

}  // namespace whittle
