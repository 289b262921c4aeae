#pragma once

#include <array>
#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

/// A simplex of dimension d has the first d (d + 1) / 2 of these edges.
inline constexpr std::array<std::array<int, 2>, 6> simplex_edges{
    {{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}};

inline int edge_count(int dimension) {
  return dimension * (dimension + 1) / 2;
}

/// A mesh of simplices with a further vertex in the middle of each edge: the nodes of quadratic
/// elements. It needs no edges from PETSc, which take far longer to make.
struct Subdivision {
  /// A cell's corners and then its edges, as vertices of the finer mesh; then `no_vertex`.
  using Nodes = std::array<PetscInt, 10>;

  /// Each rank owns its old vertices, in their old order, and then the edges that start at them.
  /// A part of a mesh keeps the order that its nodes have in the whole.
  Mesh mesh;
  std::vector<Nodes> nodes;  ///< For each old cell.
};

/// Collective. The cells must be simplices.
Subdivision subdivide(const Mesh& coarse);

}  // namespace whittle
