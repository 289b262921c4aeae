#include "mesh/partition.hpp"

#include "petsc/communication.hpp"

namespace whittle {
namespace {

struct PlacedCell {
  Point centroid;
  std::size_t index;
};
using CellIterator = std::vector<PlacedCell>::iterator;

void split_at(CellIterator first, CellIterator middle, CellIterator last) {
  Box box;
  std::for_each(first, last, [&](const PlacedCell& cell) { box.include(cell.centroid); });
  const int axis = box.longest_axis();
  std::nth_element(first, middle, last, [axis](const PlacedCell& a, const PlacedCell& b) {
    return a.centroid[axis] < b.centroid[axis];
  });
}

void order_for_locality(CellIterator first, CellIterator last) {
  constexpr int cells_in_cache = 64;
  if (last - first <= cells_in_cache) return;
  const auto middle = first + (last - first) / 2;
  split_at(first, middle, last);
  order_for_locality(first, middle);
  order_for_locality(middle, last);
}

void bisect(const MeshData& whole, CellIterator first, CellIterator last, int parts,
            std::vector<MeshData>& pieces) {
  if (parts > 1) {
    const auto middle = first + share_start(last - first, parts / 2, parts);
    split_at(first, middle, last);
    bisect(whole, first, middle, parts / 2, pieces);
    bisect(whole, middle, last, parts - parts / 2, pieces);
    return;
  }
  order_for_locality(first, last);
  std::vector<Polytope> cells(last - first);
  std::transform(first, last, cells.begin(),
                 [&](const PlacedCell& cell) { return whole.given(cell.index); });
  pieces.push_back(piece_with(whole, std::move(cells)));
}

template <class Owner, class Record>
std::vector<Record> deal(MPI_Comm comm, const std::vector<MeshData>& pieces,
                         std::vector<Record> Owner::*member) {
  std::vector<Record> records;
  std::vector<int> destinations;
  for (std::size_t rank = 0; rank < pieces.size(); ++rank) {
    const std::vector<Record>& own = pieces[rank].*member;
    records.insert(records.end(), own.begin(), own.end());
    destinations.resize(records.size(), static_cast<int>(rank));
  }
  return Delivery(comm, destinations).send(records);
}

std::vector<Group> broadcast_groups(MPI_Comm comm, std::vector<Group> groups) {
  std::size_t count = groups.size();
  broadcast(comm, count);
  groups.resize(count);
  for (Group& group : groups) {
    broadcast_range(comm, group.name);
    broadcast(comm, group.number);
    broadcast(comm, group.dimension);
    broadcast_range(comm, group.members);
  }
  return groups;
}

}  // namespace

MeshData deal_mesh(MPI_Comm comm, const MeshData& whole) {
  std::vector<MeshData> pieces;
  on_first_rank(comm, [&] {
    std::vector<PlacedCell> cells;
    for (std::size_t cell = 0; cell < whole.given_count(); ++cell)
      cells.push_back({whole.centroid(whole.given(cell)), cell});
    bisect(whole, cells.begin(), cells.end(), size_of(comm), pieces);
  });
  MeshData piece;
  piece.groups = broadcast_groups(comm, whole.groups);
  piece.periodic = whole.periodic;
  broadcast_range(comm, piece.periodic);
  piece.dimension = whole.dimension;
  piece.space_dimension = whole.space_dimension;
  broadcast(comm, piece.dimension);
  broadcast(comm, piece.space_dimension);
  piece.points = deal(comm, pieces, &MeshData::points);
  piece.cells = deal(comm, pieces, &MeshData::cells);
  piece.polytopes = deal(comm, pieces, &MeshData::polytopes);
  piece.names = deal(comm, pieces, &MeshData::names);
  return piece;
}

}  // namespace whittle
