#pragma once

#include <cstdint>
#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

/// Collective. A number for each of this rank's given cells that no partition changes: its place
/// in the mesh file, or without one, its place among all the cells by position. A part of a file's
/// mesh keeps the file's numbers, with gaps.
std::vector<std::int64_t> cell_orders_of(const Mesh& mesh);

}  // namespace whittle
