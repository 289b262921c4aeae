#include "mesh/mesh_data.hpp"

#include "petsc/objects.hpp"

namespace whittle {

MeshData piece_with(const MeshData& whole, std::vector<Polytope> cells) {
  MeshData piece;
  piece.dimension = whole.dimension;
  piece.space_dimension = whole.space_dimension;
  // PETSc can refine only a mesh whose cells are grouped by shape.
  if (!whole.polytopes.empty()) {
    std::stable_sort(cells.begin(), cells.end(), [](const Polytope& a, const Polytope& b) {
      return corner_count(a) < corner_count(b);
    });
  }
  std::vector<PetscInt> new_index(whole.points.size(), no_vertex);
  for (Polytope& cell : cells) {
    for (const PetscInt vertex : cell) {
      if (vertex == no_vertex || new_index[vertex] != no_vertex) continue;
      new_index[vertex] = count_of(piece.points);
      piece.points.push_back(whole.points[vertex]);
      piece.names.push_back(whole.names[vertex]);
    }
    cell = renumbered(cell, new_index);
  }
  piece.set_given(std::move(cells));
  return piece;
}

std::vector<PetscInt> drop_unused_vertices(MeshData& mesh) {
  std::vector<PetscInt> new_index(mesh.points.size(), no_vertex);
  for (std::size_t cell = 0; cell < mesh.given_count(); ++cell) {
    for (const PetscInt vertex : mesh.given(cell)) {
      if (vertex != no_vertex) new_index[vertex] = 0;
    }
  }
  PetscInt kept = 0;
  for (PetscInt vertex = 0; vertex < count_of(new_index); ++vertex) {
    if (new_index[vertex] == no_vertex) continue;
    mesh.points[kept] = mesh.points[vertex];
    mesh.names[kept] = {kept, mesh.names[vertex].tag};
    new_index[vertex] = kept++;
  }
  mesh.points.resize(kept);
  mesh.names.resize(kept);
  mesh.renumber_cells(new_index);
  for (Group& group : mesh.groups) {
    std::vector<Polytope> members;
    for (const Polytope& member : group.members) {
      const Polytope moved = renumbered(member, new_index);
      if (corner_count(moved) == corner_count(member)) members.push_back(moved);
    }
    group.members = std::move(members);
  }
  return new_index;
}

}  // namespace whittle
