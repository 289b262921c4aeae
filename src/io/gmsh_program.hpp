#pragma once

#include <map>
#include <string>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Runs the `gmsh` on the PATH, on one rank, and reads the mesh that it makes. The script can merge
/// the further files by their names.
MeshData run_gmsh(int dimension, const std::string& script,
                  const std::map<std::string, std::string>& further_files = {});

}  // namespace whittle
