#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mesh/cells.hpp"

namespace whittle {

/// What a vertex is called, whatever the number of ranks.
struct VertexName {
  std::int64_t order = -1;  ///< Its place among the vertices that cells use, counted from 0.
  std::int64_t tag = -1;    ///< Its node tag in the mesh file.
};

/// Cells or facets that a file names together. Their corners are the vertices' `order`.
struct Group {
  std::string name;  ///< May be empty.
  int number = 0;
  int dimension = 0;
  std::vector<Polytope> members;
};

/// Two vertices, by their `order`, that are one unknown.
struct PeriodicPair {
  std::int64_t image;
  std::int64_t original;
};

/// A whole mesh as read or generated, or one rank's piece of it, before it becomes a DMPlex.
struct MeshData : Cells {
  std::vector<VertexName> names;
  std::vector<Group> groups;
  std::vector<PeriodicPair> periodic = {};

  /// Each given cell's place among the file's cells, counted from 0. It is empty if the cells have
  /// no such order; cell_orders_of() then makes one.
  std::vector<std::int64_t> cell_orders = {};
};

/// Collective. The box around every rank's.
Box whole_box(MPI_Comm comm, Box own);

/// Drops the last coordinates if, but for rounding, the whole mesh's box has no extent along them.
void drop_flat_axes(Cells& mesh, const Box& box);

/// Drops vertices that no cell uses, and numbers the others in their present order. Gives
/// each one's new number.
std::vector<PetscInt> drop_unused_vertices(MeshData& mesh);

}  // namespace whittle
