#include "mesh/partition.hpp"

#include <unordered_map>
#include <unordered_set>

#include "petsc/index_lookup.hpp"
#include "petsc/objects.hpp"
#include "petsc/sorting.hpp"
#include "support/hash.hpp"

namespace whittle {
namespace {

/// Puts two zeros after each of the lowest 21 bits.
std::uint64_t spread(std::uint64_t bits) {
  bits = (bits | bits << 32) & 0x001F00000000FFFF;
  bits = (bits | bits << 16) & 0x001F0000FF0000FF;
  bits = (bits | bits << 8) & 0x100F00F00F00F00F;
  bits = (bits | bits << 4) & 0x10C30C30C30C30C3;
  return (bits | bits << 2) & 0x1249249249249249;
}

/// Each of this rank's vertices' place among all of them along the curve.
std::vector<std::int64_t> places_on_curve(MPI_Comm comm, const MeshData& share) {
  const Box box = whole_box(comm, share.bounding_box());
  const Point extent = box.extent();
  const double side = *std::max_element(extent.begin(), extent.end());
  const double steps = side > 0 ? ((1 << 21) - 1) / side : 0;
  std::vector<SortKey> keys;
  keys.reserve(share.points.size());
  for (const Point& point : share.points) {
    std::uint64_t code = 0;
    for (int axis = 0; axis < 3; ++axis) {
      // A coordinate that is not finite is refused later.
      const double step = steps * (point[axis] - box.low[axis]);
      code |= spread(std::isfinite(step) ? static_cast<std::uint64_t>(step) : 0) << axis;
    }
    keys.push_back({static_cast<double>(code >> 32), static_cast<double>(code & 0xFFFFFFFF)});
  }
  return sorted_places(comm, keys);
}

/// The corner that a cell travels with: the same however it is listed, and as often one as another.
template <class Cell>
PetscInt anchor_of(const Cell& cell) {
  return *std::min_element(cell.begin(), cell.begin() + corner_count(cell),
                           [](PetscInt a, PetscInt b) { return scramble(a) < scramble(b); });
}

template <class Cell>
struct PlacedCell {
  std::int64_t order;
  PetscInt place;  ///< Of its anchor, on the curve.
  Cell cell;
};

/// Collective. The cells that fall to this rank, along the curve.
template <class Cell>
std::vector<PlacedCell<Cell>> send_cells(MPI_Comm comm, const MeshData& share,
                                         const std::vector<Cell>& cells) {
  std::vector<PetscInt> anchors(cells.size());
  std::transform(cells.begin(), cells.end(), anchors.begin(), &anchor_of<Cell>);
  const std::vector<std::int64_t> places =
      IndexLookup(comm, share.points.size(), anchors).look_up(places_on_curve(comm, share));
  const std::int64_t total = reduce(comm, count_of(share.points), MPI_SUM);
  const bool has_orders = !any_rank(comm, share.cell_orders.size() != cells.size());
  std::int64_t next = sum_before(comm, static_cast<std::int64_t>(cells.size()));
  const int size = size_of(comm);
  std::vector<PlacedCell<Cell>> placed(cells.size());
  std::vector<int> ranks(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    placed[i] = {has_orders ? share.cell_orders[i] : next++, static_cast<PetscInt>(places[i]),
                 cells[i]};
    ranks[i] = static_cast<int>(places[i] * size / total);
  }
  if (size > 1) placed = AllToAll(comm, ranks).send(placed);
  std::stable_sort(placed.begin(), placed.end(),
                   [](const auto& a, const auto& b) { return a.place < b.place; });
  return placed;
}

/// Repeats have the same anchor, and so lie together. The first stays.
template <class Cell>
void drop_repeats(std::vector<PlacedCell<Cell>>& placed) {
  std::size_t kept = 0;
  std::vector<Cell> with_this_anchor;
  for (const PlacedCell<Cell>& entry : placed) {
    if (kept > 0 && entry.place != placed[kept - 1].place) with_this_anchor.clear();
    const Cell key = sorted(entry.cell);
    if (std::count(with_this_anchor.begin(), with_this_anchor.end(), key) > 0) continue;
    with_this_anchor.push_back(key);
    placed[kept++] = entry;
  }
  placed.resize(kept);
}

/// Collective. This rank's cells, each once. Their orders are added to `orders`.
template <class Cell>
std::vector<Cell> own_cells(MPI_Comm comm, const MeshData& share, const std::vector<Cell>& brought,
                            std::vector<std::int64_t>& orders) {
  std::vector<PlacedCell<Cell>> placed = send_cells(comm, share, brought);
  drop_repeats(placed);
  if constexpr (std::is_same_v<Cell, Polytope>) {
    // PETSc can refine only a mesh whose cells are grouped by shape, in its own order of shapes:
    // tetrahedra, hexahedra, prisms, pyramids.
    const auto group_of = [](const PlacedCell<Polytope>& entry) {
      const int corners = corner_count(entry.cell);
      return corners <= 4 ? corners : 13 - corners;
    };
    std::stable_sort(placed.begin(), placed.end(),
                     [&](const auto& a, const auto& b) { return group_of(a) < group_of(b); });
  }
  std::vector<Cell> cells;
  cells.reserve(placed.size());
  orders.reserve(placed.size());
  for (const PlacedCell<Cell>& entry : placed) {
    cells.push_back(entry.cell);
    orders.push_back(entry.order);
  }
  return cells;
}

/// Numbers the corners in the order of their first use, and gives each one's former number.
std::vector<PetscInt> renumber_corners(MPI_Comm comm, const MeshData& share, MeshData& piece) {
  const PetscInt first = sum_before(comm, count_of(share.points));
  std::vector<PetscInt> from_here(share.points.size(), no_vertex);
  std::unordered_map<PetscInt, PetscInt> from_elsewhere;
  std::vector<PetscInt> used;
  const auto renumber = [&](auto& cell) {
    for (PetscInt& corner : cell) {
      if (corner == no_vertex) break;
      PetscInt& number = corner >= first && corner - first < count_of(from_here)
                             ? from_here[corner - first]
                             : from_elsewhere.try_emplace(corner, no_vertex).first->second;
      if (number == no_vertex) {
        number = count_of(used);
        used.push_back(corner);
      }
      corner = number;
    }
  };
  std::for_each(piece.cells.begin(), piece.cells.end(), renumber);
  std::for_each(piece.polytopes.begin(), piece.polytopes.end(), renumber);
  return used;
}

std::vector<VertexName> with_orders(MPI_Comm comm, std::vector<VertexName> names,
                                    const std::vector<bool>& is_used) {
  std::int64_t next =
      sum_before<std::int64_t>(comm, std::count(is_used.begin(), is_used.end(), true));
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is_used[i] && names[i].order < 0) names[i].order = next++;
  }
  return names;
}

/// The members pass by in batches, and each rank keeps those whose vertices it has.
std::vector<Group> own_groups(MPI_Comm comm, const std::vector<Group>& groups,
                              const std::vector<VertexName>& names) {
  constexpr std::size_t batch = 1 << 16;
  std::size_t count = groups.size();
  broadcast(comm, count);
  std::unordered_set<std::int64_t> present{no_vertex};
  for (std::size_t i = 0; count > 0 && i < names.size(); ++i) present.insert(names[i].order);
  const auto is_here = [&](const Polytope& member) {
    return std::all_of(member.begin(), member.end(),
                       [&](PetscInt order) { return present.count(order) > 0; });
  };

  std::vector<Group> result(count);
  const Group none;
  for (std::size_t index = 0; index < count; ++index) {
    const Group& whole = rank_of(comm) == 0 ? groups[index] : none;
    Group& own = result[index] = {whole.name, whole.number, whole.dimension, {}};
    broadcast_range(comm, own.name);
    broadcast(comm, own.number);
    broadcast(comm, own.dimension);
    std::vector<Polytope> members;
    for (std::size_t first = 0; first == 0 || !members.empty(); first += batch) {
      const auto at = [&](std::size_t i) {
        return whole.members.data() + std::min(i, whole.members.size());
      };
      members.assign(at(first), at(first + batch));
      broadcast_range(comm, members);
      std::copy_if(members.begin(), members.end(), std::back_inserter(own.members), is_here);
    }
  }
  return result;
}

}  // namespace

MeshData partition_mesh(MPI_Comm comm, const MeshData& share) {
  MeshData piece;
  piece.dimension = share.dimension;
  piece.space_dimension = share.space_dimension;
  piece.periodic = share.periodic;
  broadcast(comm, piece.dimension);
  broadcast(comm, piece.space_dimension);
  broadcast_range(comm, piece.periodic);
  if (any_rank(comm, !share.polytopes.empty())) {
    piece.set_given(own_cells(comm, share, share.all_given(), piece.cell_orders));
  } else {
    piece.cells = own_cells(comm, share, share.cells, piece.cell_orders);
  }

  const IndexLookup vertices(comm, share.points.size(), renumber_corners(comm, share, piece));
  piece.points = vertices.look_up(share.points);
  piece.names = vertices.look_up(with_orders(comm, share.names, vertices.in_demand()));
  piece.groups = own_groups(comm, share.groups, piece.names);
  return piece;
}

}  // namespace whittle
