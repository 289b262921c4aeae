#include "mesh/mesh_data.hpp"

#include "mesh/disjoint_sets.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// Of each set of identified vertices, the first is the original.
std::vector<PeriodicPair> renumbered(const std::vector<PeriodicPair>& identified,
                                     const std::vector<PetscInt>& new_index) {
  DisjointSets sets(identified.empty() ? 0 : new_index.size());
  for (const auto& [a, b] : identified) {
    if (new_index[a] != no_vertex && new_index[b] != no_vertex)
      sets.join(new_index[a], new_index[b]);
  }
  const std::vector<PetscInt> originals = std::move(sets).firsts();
  std::vector<PeriodicPair> pairs;
  for (PetscInt vertex = 0; vertex < count_of(originals); ++vertex) {
    if (originals[vertex] != vertex) pairs.push_back({vertex, originals[vertex]});
  }
  return pairs;
}

}  // namespace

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
  mesh.periodic = renumbered(mesh.periodic, new_index);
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

void drop_flat_axes(Cells& mesh, const Box& box) {
  mesh.space_dimension = 3;
  while (mesh.space_dimension > mesh.dimension &&
         box.extent()[mesh.space_dimension - 1] <= 1e-12 * box.diagonal()) {
    --mesh.space_dimension;
  }
  for (Point& point : mesh.points) std::fill(point.begin() + mesh.space_dimension, point.end(), 0);
}

Box whole_box(MPI_Comm comm, Box own) {
  reduce_each(comm, own.low, MPI_MIN);
  reduce_each(comm, own.high, MPI_MAX);
  return own;
}

}  // namespace whittle
