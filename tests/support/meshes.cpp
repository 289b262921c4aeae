#include "support/meshes.hpp"

#include <map>

#include "mesh/built_in.hpp"
#include "mesh/partition.hpp"
#include "mesh/plex.hpp"
#include "petsc/objects.hpp"

namespace whittle::test {
namespace {

/// The edges from a simplex's first corner, as columns.
Dense edges_of(const Simplex& simplex) {
  Dense edges(3, simplex.dimension);
  for (int j = 0; j < simplex.dimension; ++j) {
    for (int i = 0; i < 3; ++i) edges(i, j) = simplex.corners[j + 1][i] - simplex.corners[0][i];
  }
  return edges;
}

double measure_of(const Simplex& simplex) {
  Dense gram = transposed(edges_of(simplex)) * edges_of(simplex);
  double measure = 1;
  int factor = 0;
  for (const double value : diagonalise(gram)) measure *= std::sqrt(value) / ++factor;
  return measure;
}

void add_mass(const Cells& mesh, const Corners& corners, Dense& matrix) {
  const Simplex simplex = mesh.simplex(corners);
  const int count = simplex.corner_count();
  const double share = (count > 1 ? measure_of(simplex) : 1) / (count * (count + 1));
  for (int i = 0; i < count; ++i) {
    matrix(corners[i], corners[i]) += share;
    for (int j = 0; j < count; ++j) matrix(corners[i], corners[j]) += share;
  }
}

}  // namespace

Handle<DM> built_in(const std::string& name) {
  return load_mesh(PETSC_COMM_WORLD, name, {0, true});
}

Handle<DM> carved(const std::string& name, const std::function<bool(const Point&)>& keep,
                  const std::function<Point(const Point&)>& move) {
  MeshData whole = *built_in_mesh(PETSC_COMM_SELF, name, false);
  const auto dropped = [&](const Corners& cell) { return !keep(whole.simplex(cell).centroid()); };
  whole.cells.erase(std::remove_if(whole.cells.begin(), whole.cells.end(), dropped),
                    whole.cells.end());
  drop_unused_vertices(whole);
  for (Point& point : whole.points) point = move(point);
  return make_plex(PETSC_COMM_WORLD, partition_mesh(PETSC_COMM_WORLD, whole));
}

Point wobble(const Point& point) {
  Point moved = point;
  for (int axis = 0; axis < 3; ++axis) {
    moved[axis] += 0.1 * std::sin(pi * point[axis]) *
                   std::cos(2 * point[(axis + 1) % 3] + point[(axis + 2) % 3] + axis);
  }
  return moved;
}

Handle<DM> wobbly(const std::string& name) {
  return carved(
      name, [](const Point&) { return true; }, wobble);
}

Cells whole_mesh(DM dm) {
  const Mesh mesh(dm);
  std::vector<Corners> cells = mesh.cells;
  for (Corners& cell : cells) cell = renumbered(cell, mesh.global_indices());
  const std::vector<Point> owned(mesh.points.begin(), mesh.points.begin() + mesh.owned_count());
  return {mesh.dimension, mesh.space_dimension, gather_to_all(mesh.comm(), owned),
          gather_to_all(mesh.comm(), cells)};
}

DenseFem dense_fem(DM dm, const Tensor& theta) {
  const Cells mesh = whole_mesh(dm);
  const Dense zero(count_of(mesh.points), count_of(mesh.points));
  DenseFem fem{zero, zero, zero};
  Dense tensor(3, 3);
  for (int i = 0; i < 9; ++i) tensor(i / 3, i % 3) = theta[i / 3][i % 3];
  Dense differences(mesh.dimension, mesh.dimension + 1);
  for (int i = 0; i < mesh.dimension; ++i) {
    differences(i, 0) = -1;
    differences(i, i + 1) = 1;
  }

  std::map<Corners, int> facet_uses;
  for (const Corners& cell : mesh.cells) {
    add_mass(mesh, cell, fem.mass);
    const Dense edges = edges_of(mesh.simplex(cell));
    const Dense gradients = edges * power_of(transposed(edges) * edges, -1) * differences;
    const Dense local = measure_of(mesh.simplex(cell)) * transposed(gradients) * tensor * gradients;
    for (int i = 0; i <= mesh.dimension; ++i) {
      ++facet_uses[sorted(facet_opposite(cell, i))];
      for (int j = 0; j <= mesh.dimension; ++j) fem.stiffness(cell[i], cell[j]) += local(i, j);
    }
  }
  for (const auto& [facet, uses] : facet_uses) {
    if (uses == 1) add_mass(mesh, facet, fem.boundary_mass);
  }
  return fem;
}

Dense DenseFem::covariance(double alpha, double beta, double exponent) const {
  const Dense root = power_of(mass, -0.5);
  return root *
         power_of(root * (alpha * mass + stiffness + beta * boundary_mass) * root, -exponent) *
         root;
}

}  // namespace whittle::test
