// The readers of mesh files. Each runs on one rank. The cells are the elements of the highest
// dimension, and nodes that they do not use are dropped.
#pragma once

#include <string>

#include "io/table.hpp"
#include "mesh/mesh_data.hpp"

namespace whittle {

/// By the file's extension.
MeshData read_mesh_file(const std::string& path);

/// Formats 2, 4.0 and 4.1, text or binary.
MeshData read_gmsh(const std::string& path);
MeshData read_dolfin_xml(const std::string& path);
MeshData read_exodus(const std::string& path);
MeshData read_vtu(const std::string& path);
MeshData read_xdmf(const std::string& path);

/// The scalar fields at the points, or if there are none, on the cells.
Table read_vtu_fields(const std::string& path);
Table read_xdmf_fields(const std::string& path);

/// The path, and those of the files that it refers to.
std::vector<std::string> files_of_input(const std::string& path);

}  // namespace whittle
