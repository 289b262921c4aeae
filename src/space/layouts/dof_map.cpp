// Another library's space, from plain arrays. The mesh stays on the ranks that have it.
#include "mesh/subdivision.hpp"
#include "petsc/sorting.hpp"
#include "space/layouts/layouts.hpp"

namespace whittle {
namespace {

int entries_per_cell(const DofMap& dofs) {
  if (dofs.element == Element::p0) return 1;
  return dofs.corners_per_cell + (dofs.element == Element::p2 ? edge_count(dofs.dimension) : 0);
}

void require_consistent(const DofMap& dofs) {
  const int corners = dofs.corners_per_cell;
  if (dofs.dimension < 1 || dofs.space_dimension < dofs.dimension || dofs.space_dimension > 3)
    throw InputError("the mesh must have 1, 2 or 3 dimensions");
  if (corners <= dofs.dimension || corners > 1 << dofs.dimension || corners == 7) {
    throw InputError("no cell of dimension " + std::to_string(dofs.dimension) + " has " +
                     std::to_string(corners) + " corners");
  }
  if (dofs.point_ids.size() != dofs.points.size() || dofs.cells.size() % corners != 0 ||
      dofs.entries.size() != dofs.cells.size() / corners * entries_per_cell(dofs) ||
      dofs.local_size < 0) {
    throw InputError("the DofMap needs an id for each point, and " + std::to_string(corners) +
                     " corners and " + std::to_string(entries_per_cell(dofs)) +
                     " entries for each cell");
  }
  for (const PetscInt corner : dofs.cells) {
    if (corner < 0 || corner >= count_of(dofs.points))
      throw InputError("a cell's corner " + std::to_string(corner) + " is not among the points");
  }
}

/// Numbers the vertices, as a Mesh wants. Of the points with one id, the owner is the lowest in
/// space, so that the side of a periodic seam does not depend on the ranks.
std::vector<PetscInt> number_vertices(MPI_Comm comm, const std::vector<std::int64_t>& ids,
                                      const std::vector<Point>& points) {
  struct Claim {
    std::int64_t id;
    Point point;
    bool operator<(const Claim& other) const {
      return id != other.id ? id < other.id : point < other.point;
    }
  };
  std::vector<Claim> claims(ids.size());
  std::vector<int> rendezvous_ranks(ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    claims[i] = {ids[i], points[i]};
    rendezvous_ranks[i] = static_cast<int>(static_cast<std::uint64_t>(ids[i]) % size_of(comm));
  }
  const AllToAll exchange(comm, rendezvous_ranks);
  claims = exchange.send(claims);
  std::vector<PetscInt> winners(claims.size());
  std::vector<int> wins(claims.size());
  PetscInt winner = -1;
  for (const PetscInt claim : sequence_of(claims)) {
    if (winner < 0 || claims[winner].id != claims[claim].id) winner = claim;
    winners[claim] = winner;
    wins[claim] = winner == claim ? 1 : 0;
  }
  wins = exchange.reply(wins);

  std::vector<PetscInt> indices(ids.size(), no_vertex);
  PetscInt next = sum_before(comm, static_cast<PetscInt>(std::count(wins.begin(), wins.end(), 1)));
  for (std::size_t i = 0; i < ids.size(); ++i) indices[i] = wins[i] == 1 ? next++ : no_vertex;
  indices = exchange.send(indices);
  for (PetscInt claim = 0; claim < count_of(winners); ++claim) {
    if (winners[claim] != claim) indices[claim] = -(indices[winners[claim]] + 1);
  }
  return exchange.reply(indices);
}

std::shared_ptr<const Mesh> mesh_of(MPI_Comm comm, const DofMap& dofs) {
  // A point that only another rank's cells use is left out.
  MeshData piece{{dofs.dimension, dofs.space_dimension, {}, {}}, {}, {}};
  std::vector<std::int64_t> ids;
  std::vector<PetscInt> places(dofs.points.size(), no_vertex);
  std::vector<Polytope> cells(dofs.cells.size() / dofs.corners_per_cell, as_polytope(no_corners));
  for (std::size_t i = 0; i < dofs.cells.size(); ++i) {
    PetscInt& place = places[dofs.cells[i]];
    if (place == no_vertex) {
      place = count_of(ids);
      ids.push_back(dofs.point_ids[dofs.cells[i]]);
      std::copy_n(dofs.points[dofs.cells[i]].begin(), dofs.space_dimension,
                  piece.points.emplace_back().begin());
    }
    cells[i / dofs.corners_per_cell][i % dofs.corners_per_cell] = place;
  }
  piece.set_given(std::move(cells));
  const std::vector<PetscInt> unknowns = number_vertices(comm, ids, piece.points);
  return std::make_shared<Mesh>(comm, std::move(piece), unknowns);
}

}  // namespace

FunctionSpace space_of_dof_map(MPI_Comm user_comm, const DofMap& dofs) {
  // PETSc's own copy of the communicator lives as long as any object on it.
  const Handle<IS> on_comm = make_index_set({}, user_comm);
  MPI_Comm comm = comm_of(on_comm);
  std::array<int, 3> firsts{static_cast<int>(dofs.element), dofs.dimension, dofs.space_dimension};
  const std::array<int, 3> own = firsts;
  broadcast(comm, firsts);
  collectively(comm, [&] {
    if (own != firsts)
      throw InputError("the DofMap's element and dimensions must be alike on every rank");
    require_consistent(dofs);
  });
  const std::shared_ptr<const Basis> basis = make_basis(dofs.element, mesh_of(comm, dofs));
  std::vector<EntryOfNode> known;
  auto entry = dofs.entries.begin();
  for (std::size_t cell = 0; cell < basis->mesh().given_count(); ++cell) {
    for (const PetscInt node : basis->nodes_of(cell)) {
      if (*entry >= 0) known.push_back({*entry, node});
      ++entry;
    }
  }
  return {nullptr, basis, layout_from(*basis, dofs.local_size, known)};
}

}  // namespace whittle
