#include "mesh/built_in.hpp"

#include "petsc/communication.hpp"
#include "petsc/text.hpp"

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

/// The layers of boxes from `first` up to `last` along the last axis.
MeshData slab(const Grid& shape, PetscInt first, PetscInt last) {
  MeshData mesh;
  mesh.dimension = mesh.space_dimension = shape.dimension;
  if (first == last) return mesh;

  std::array<PetscInt, 3> steps{1, 0, 0};
  for (int axis = 1; axis < shape.dimension; ++axis)
    steps[axis] = steps[axis - 1] * (shape.divisions[axis - 1] + 1);
  const int top = shape.dimension - 1;
  const std::vector<Corners> box = simplices_of_box(shape.dimension, steps);
  const PetscInt offset = first * steps[top];
  const PetscInt count = (last - first + 1) * steps[top];
  mesh.cells.reserve(count * box.size());

  for (PetscInt vertex = 0; vertex < count; ++vertex) {
    Point position{};
    bool starts_box = true;
    for (int axis = 0; axis <= top; ++axis) {
      const PetscInt divisions = shape.divisions[axis];
      const PetscInt index = (offset + vertex) / steps[axis] % (divisions + 1);
      position[axis] = static_cast<double>(index) / static_cast<double>(divisions);
      starts_box = starts_box && index < (axis == top ? last : divisions);
    }
    mesh.points.push_back(shape.origin + shape.sides * position);
    mesh.names.push_back({offset + vertex, offset + vertex + 1});
    if (!starts_box) continue;
    for (Corners cell : box) {
      for (int corner = 0; corner <= shape.dimension; ++corner) cell[corner] += vertex;
      mesh.cells.push_back(cell);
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

PetscInt most_divisions(int dimension) {
  // A tetrahedral grid has 24 cell corners for each vertex.
  const double most_vertices = static_cast<double>(std::numeric_limits<PetscInt>::max()) / 25;
  return static_cast<PetscInt>(std::pow(most_vertices, 1.0 / dimension));
}

MeshData grid_mesh(MPI_Comm comm, const Grid& grid, bool with_groups) {
  const PetscInt layers = grid.divisions[grid.dimension - 1];
  const int rank = rank_of(comm);
  const int size = size_of(comm);
  MeshData piece = slab(grid, share_start(layers, rank, size), share_start(layers, rank + 1, size));
  if (with_groups) piece.groups = sides_of(piece, grid);
  return piece;
}

std::optional<MeshData> built_in_mesh(MPI_Comm comm, const std::string& name, bool with_groups) {
  const std::vector<std::string> parts = split(name, ':');
  std::optional<Grid> grid = parts.size() == 2 ? shape_named(parts[0]) : std::nullopt;
  if (!grid) return std::nullopt;

  const PetscInt most = most_divisions(grid->dimension);
  const PetscInt divisions = parse_number<PetscInt>(parts[1]).value_or(0);
  if (divisions < 1 || divisions > most) {
    throw InputError("the mesh " + quote(name) + " needs a whole number of divisions from 1 to " +
                     std::to_string(most) + ", as in " + parts[0] + ":32");
  }
  grid->divisions.fill(divisions);
  return grid_mesh(comm, *grid, with_groups);
}

}  // namespace whittle
