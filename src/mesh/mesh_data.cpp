#include "mesh/mesh_data.hpp"

#include "petsc/objects.hpp"

namespace whittle {

MeshData piece_with(const MeshData& whole, std::vector<Corners> cells) {
  MeshData piece;
  piece.dimension = whole.dimension;
  piece.space_dimension = whole.space_dimension;
  piece.cells = std::move(cells);
  std::vector<PetscInt> new_index(whole.points.size(), no_vertex);
  for (Corners& cell : piece.cells) {
    for (const PetscInt vertex : cell) {
      if (vertex == no_vertex || new_index[vertex] != no_vertex) continue;
      new_index[vertex] = count_of(piece.points);
      piece.points.push_back(whole.points[vertex]);
      piece.names.push_back(whole.names[vertex]);
    }
    cell = renumbered(cell, new_index);
  }
  return piece;
}

void drop_unused_vertices(MeshData& mesh) {
  std::vector<PetscInt> new_index(mesh.points.size(), no_vertex);
  for (const Corners& cell : mesh.cells) {
    for (int corner = 0; corner < mesh.corners_per_cell(); ++corner) new_index[cell[corner]] = 0;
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
  for (Corners& cell : mesh.cells) cell = renumbered(cell, new_index);
  for (Group& group : mesh.groups) {
    for (Corners& member : group.members) member = renumbered(member, new_index);
  }
}

}  // namespace whittle
