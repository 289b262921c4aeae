// Making one vertex of several at one place, in a whole mesh on one rank. The first of them stays.
#pragma once

#include <functional>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Two points are at one place if they are closer than this part of the shortest edge around them.
inline constexpr double same_place = 1e-4;

/// Of the distances between a cell's corners, the least that is not that of a collapsed edge.
double shortest_edge(const Cells& mesh, const Polytope& cell);

/// Whether two corners of some cell are one vertex, or lie at one place but for the last digits.
bool has_collapsed_edges(const Cells& mesh);

/// Merges the ends of collapsed edges. Cells then have repeated corners; see pinch_outs.hpp.
void merge_collapsed_edges(MeshData& mesh);

/// Merges the vertices at one place, which may leave repeated corners too: all of them, or the
/// pairs that `may_merge` allows. Gives how many went.
std::size_t merge_coincident_vertices(
    MeshData& mesh, const std::function<bool(PetscInt, PetscInt)>& may_merge = nullptr);

}  // namespace whittle
