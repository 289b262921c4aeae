#pragma once

#include <string>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Reads Gmsh's formats 2, 4.0 and 4.1, text or binary, on one rank. The cells are the elements of
/// the highest dimension; nodes that they do not use are dropped.
MeshData read_gmsh(const std::string& path);

}  // namespace whittle
