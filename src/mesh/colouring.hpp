#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

inline constexpr int colour_bits = 12;

/// Collective. A colour for each owned vertex, such that vertices whose colours agree in their last
/// k bits have about 2^k vertices between them. It does not depend on how the mesh is shared.
std::vector<int> colour_vertices(const Mesh& mesh);

}  // namespace whittle
