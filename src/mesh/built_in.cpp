#include "mesh/built_in.hpp"

#include "mesh/room.hpp"
#include "petsc/communication.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

std::optional<Grid> shape_named(const std::string& name) {
  if (name == "interval") return Grid{1};
  if (name == "square") return Grid{2};
  if (name == "cube") return Grid{3};
  if (name != "parallelogram") return std::nullopt;
  // Daon and Stadler's: unit sides at the angles pi/4 -+ pi/8.
  const double along = std::cos(pi / 8);
  const double across = std::sin(pi / 8);
  return Grid{2, {}, {{{along, across, 0}, {across, along, 0}, {0, 0, 1}}}};
}

/// Kuhn's simplices of a grid box: one for each path along the axes from its lowest corner.
std::vector<Corners> simplices_of_box(int dimension, const std::array<PetscInt, 3>& steps) {
  std::vector<Corners> simplices;
  std::array<int, 3> axes{0, 1, 2};
  do {
    Corners path = no_corners;
    path[0] = 0;
    for (int i = 0; i < dimension; ++i) path[i + 1] = path[i] + steps[axes[i]];
    simplices.push_back(path);
  } while (std::next_permutation(axes.begin(), axes.begin() + dimension));
  return simplices;
}

using Index = std::array<PetscInt, 3>;

/// The boxes from `low` up to `high` along each axis.
struct Brick {
  Index low{};
  Index high{};
};

/// By halving the ranks and the longest side, which keeps the bricks' surfaces small.
Brick brick_of(const Grid& grid, int rank, int ranks) {
  Brick brick;
  std::copy_n(grid.divisions.begin(), grid.dimension, brick.high.begin());
  const auto side = [&](int axis) { return brick.high[axis] - brick.low[axis]; };
  while (ranks > 1) {
    int axis = 0;
    for (int other = 1; other < grid.dimension; ++other)
      axis = side(other) >= side(axis) ? other : axis;
    const int lower_ranks = ranks / 2;
    const PetscInt cut = brick.low[axis] + share_start(side(axis), lower_ranks, ranks);
    const bool is_lower = rank < lower_ranks;
    (is_lower ? brick.high : brick.low)[axis] = cut;
    rank -= is_lower ? 0 : lower_ranks;
    ranks = is_lower ? lower_ranks : ranks - lower_ranks;
  }
  return brick;
}

MeshData mesh_of(const Grid& grid, const Brick& brick) {
  MeshData mesh;
  mesh.dimension = mesh.space_dimension = grid.dimension;
  Index steps{};
  PetscInt count = 1;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (brick.low[axis] == brick.high[axis]) return mesh;
    steps[axis] = count;
    count *= brick.high[axis] - brick.low[axis] + 1;
  }
  const std::vector<Corners> box = simplices_of_box(grid.dimension, steps);
  mesh.cells.reserve(count * box.size());
  mesh.cell_orders.reserve(count * box.size());
  mesh.points.reserve(count);
  mesh.names.reserve(count);

  for (PetscInt vertex = 0; vertex < count; ++vertex) {
    Point position{};
    std::int64_t order = 0;
    std::int64_t box_order = 0;
    bool starts_box = true;
    for (PetscInt axis = grid.dimension - 1, rest = vertex; axis >= 0; rest %= steps[axis--]) {
      const PetscInt index = brick.low[axis] + rest / steps[axis];
      position[axis] = static_cast<double>(index) / static_cast<double>(grid.divisions[axis]);
      order = order * (grid.divisions[axis] + 1) + index;
      box_order = box_order * grid.divisions[axis] + index;
      starts_box = starts_box && index < brick.high[axis];
    }
    mesh.points.push_back(grid.origin + grid.sides * position);
    mesh.names.push_back({order, order + 1});
    if (!starts_box) continue;
    std::int64_t cell_order = box_order * static_cast<std::int64_t>(box.size());
    for (Corners cell : box) {
      for (int corner = 0; corner <= grid.dimension; ++corner) cell[corner] += vertex;
      mesh.cells.push_back(cell);
      mesh.cell_orders.push_back(cell_order++);
    }
  }
  return mesh;
}

/// The facets of a piece that lie in each side of the unit cube.
std::vector<Group> sides_of(const MeshData& piece, const Grid& grid) {
  const std::array<std::vector<std::string>, 3> side_names{
      {{"left", "right"},
       {"left", "right", "bottom", "top"},
       {"left", "right", "front", "back", "bottom", "top"}}};
  std::vector<Group> sides;
  PetscInt step = 1;
  for (const std::string& name : side_names[piece.dimension - 1]) {
    const PetscInt divisions = grid.divisions[sides.size() / 2];
    const bool upper = sides.size() % 2 == 1;
    Group side{name, static_cast<int>(sides.size()) + 1, piece.dimension - 1, {}};
    for (const Corners& cell : piece.cells) {
      Corners facet = no_corners;
      int found = 0;
      for (int corner = 0; corner <= piece.dimension; ++corner) {
        const auto order = static_cast<PetscInt>(piece.names[cell[corner]].order);
        if (order / step % (divisions + 1) == (upper ? divisions : 0)) facet[found++] = order;
      }
      if (found == piece.dimension) side.members.push_back(as_polytope(facet));
    }
    sides.push_back(side);
    if (upper) step *= divisions + 1;
  }
  return sides;
}

}  // namespace

MeshData grid_mesh(MPI_Comm comm, const Grid& grid, bool with_groups) {
  double cells = 1;
  for (int axis = 0; axis < grid.dimension; ++axis)
    cells *= (axis + 1.0) * static_cast<double>(grid.divisions[axis]);
  require_room_for_mesh(comm, cells, grid.dimension, with_groups, "the grid",
                        "use fewer divisions");
  MeshData piece = mesh_of(grid, brick_of(grid, rank_of(comm), size_of(comm)));
  if (with_groups) piece.groups = sides_of(piece, grid);
  return piece;
}

std::optional<MeshData> built_in_mesh(MPI_Comm comm, const std::string& name, bool with_groups) {
  const std::vector<std::string> parts = split(name, ':');
  std::optional<Grid> grid = parts.size() == 2 ? shape_named(parts[0]) : std::nullopt;
  if (!grid) return std::nullopt;

  const PetscInt divisions = parse_number<PetscInt>(parts[1]).value_or(0);
  if (divisions < 1 || divisions > most_divisions) {
    throw InputError("the mesh " + quote(name) + " needs a whole number of divisions from 1 to " +
                     std::to_string(most_divisions) + ", as in " + parts[0] + ":32");
  }
  grid->divisions.fill(divisions);
  return grid_mesh(comm, *grid, with_groups);
}

}  // namespace whittle
