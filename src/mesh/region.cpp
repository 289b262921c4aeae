#include "mesh/region.hpp"

#include "mesh/partition.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

PetscInt as_copy(PetscInt index) {
  return -(index + 1);
}

/// Each rank's share of the added cells. A vertex's `order` is its place in the addition.
MeshData partition_addition(MPI_Comm comm, const Addition& addition) {
  MeshData whole{addition, {}, {}};
  for (PetscInt vertex = 0; vertex < count_of(whole.points); ++vertex) {
    whole.names.push_back({vertex, -1});
  }
  return partition_mesh(comm, whole);
}

/// For each point of the addition, the first rank whose share uses it.
std::vector<int> first_users(MPI_Comm comm, const MeshData& share, std::size_t points) {
  broadcast(comm, points);
  std::vector<int> users(points, size_of(comm));
  for (const VertexName& name : share.names) users[name.order] = rank_of(comm);
  reduce_each(comm, users, MPI_MIN);
  return users;
}

}  // namespace

Region region_of(const Mesh& whole, const std::vector<bool>& chosen) {
  MeshData piece;
  piece.dimension = whole.dimension;
  piece.space_dimension = whole.space_dimension;
  std::vector<double> used(whole.points.size(), 0);
  std::vector<Polytope> cells;
  for (std::size_t cell = 0; cell < chosen.size(); ++cell) {
    if (!chosen[cell]) continue;
    const std::size_t parent = whole.parent_of(cell);
    if (cell == 0 || parent != whole.parent_of(cell - 1)) {
      cells.push_back(whole.given(parent));
      if (!whole.cell_orders.empty()) piece.cell_orders.push_back(whole.cell_orders[parent]);
    }
    for (int i = 0; i < whole.corners_per_cell(); ++i) used[whole.cells[cell][i]] = 1;
  }
  used = whole.combined(used, MPI_MAX);

  std::vector<PetscInt> rows;
  for (PetscInt vertex = 0; vertex < whole.owned_count(); ++vertex) {
    if (used[vertex] > 0) rows.push_back(vertex);
  }
  std::vector<PetscInt> indices(whole.owned_count(), no_vertex);
  PetscInt next = sum_before(whole.comm(), count_of(rows));
  for (const PetscInt row : rows) indices[row] = next++;
  indices = whole.with_copies(indices);

  std::vector<PetscInt> unknowns;
  std::vector<PetscInt> places(whole.points.size(), no_vertex);
  for (PetscInt vertex = 0; vertex < count_of(indices); ++vertex) {
    if (indices[vertex] == no_vertex) continue;
    places[vertex] = count_of(unknowns);
    unknowns.push_back(vertex < whole.owned_count() ? indices[vertex] : as_copy(indices[vertex]));
    piece.points.push_back(whole.points[vertex]);
    piece.names.push_back(whole.names[vertex]);
  }
  piece.set_given(std::move(cells));
  piece.renumber_cells(places);
  return {Mesh(whole.comm(), std::move(piece), unknowns), std::move(rows)};
}

Mesh enlarged(const Mesh& mesh, const Addition& addition) {
  MPI_Comm comm = mesh.comm();
  const MeshData share = partition_addition(comm, addition);
  const std::vector<int> owners = first_users(comm, share, addition.points.size());
  std::vector<PetscInt> indices = addition.joints;
  broadcast_range(comm, indices);
  const PetscInt joint_count = count_of(indices);

  // New vertices follow each rank's old ones, which moves the later ranks' indices up.
  std::vector<PetscInt> added_before(size_of(comm) + 1, 0);
  for (PetscInt point = joint_count; point < count_of(owners); ++point) {
    ++added_before[owners[point] + 1];
  }
  std::partial_sum(added_before.begin(), added_before.end(), added_before.begin());
  const auto moved = [&](PetscInt index) { return index + added_before[mesh.owner_of(index)]; };
  std::transform(indices.begin(), indices.end(), indices.begin(), moved);
  std::vector<PetscInt> added = added_before;
  for (PetscInt point = joint_count; point < count_of(owners); ++point) {
    indices.push_back(mesh.first_index_of(owners[point] + 1) + added[owners[point]]++);
  }

  MeshData piece{{mesh.dimension, mesh.space_dimension, mesh.points, mesh.cells}, mesh.names, {}};
  std::vector<PetscInt> unknowns;
  for (const PetscInt index : mesh.global_indices()) {
    unknowns.push_back(count_of(unknowns) < mesh.owned_count() ? moved(index)
                                                               : as_copy(moved(index)));
  }
  std::vector<PetscInt> places(share.points.size());
  std::iota(places.begin(), places.end(), count_of(piece.points));
  for (const Corners& cell : share.cells) piece.cells.push_back(renumbered(cell, places));
  piece.points.insert(piece.points.end(), share.points.begin(), share.points.end());
  for (const VertexName& name : share.names) {
    const bool owned = name.order >= joint_count && owners[name.order] == rank_of(comm);
    unknowns.push_back(owned ? indices[name.order] : as_copy(indices[name.order]));
    piece.names.push_back({mesh.total_vertices() + name.order, 0});
  }
  Mesh result(comm, std::move(piece), unknowns);
  result.names.resize(result.owned_count());
  result.names = result.with_copies(result.names);  // The joints keep their own names.
  if (mesh.polytopes.empty()) return result;

  result.parents = mesh.parents;
  for (const Polytope& cell : mesh.polytopes)
    result.polytopes.push_back(renumbered(cell, result.places()));
  for (std::size_t cell = mesh.cells.size(); cell < result.cells.size(); ++cell) {
    result.parents.push_back(count_of(result.polytopes));
    result.polytopes.push_back(as_polytope(result.cells[cell]));
  }
  return result;
}

}  // namespace whittle
