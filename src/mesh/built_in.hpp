#pragma once

#include <petscsys.h>

#include <optional>
#include <string>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// This rank's piece of "interval:N", "square:N", "parallelogram:N" or "cube:N". Nothing if the
/// name is not of that form. The groups are its sides.
std::optional<MeshData> built_in_mesh(MPI_Comm comm, const std::string& name, bool with_groups);

}  // namespace whittle
