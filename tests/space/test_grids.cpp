// DMDAs, and spaces from arrays.
#include <catch2/catch.hpp>
#include <petscdmda.h>

#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "support/meshes.hpp"
#include "support/priors.hpp"

using namespace whittle;
using namespace whittle::test;
using Catch::Contains;

namespace {

constexpr std::array<PetscInt, 3> sizes{9, 5, 4};

/// Periodic in x if at all. The other axes are graded.
double coordinate(int axis, PetscInt index) {
  return axis == 0 ? 100 + 0.125 * index : 0.1 * index * (1 + 0.2 * index);
}

Handle<DM> grid(MPI_Comm comm, int dimension, bool periodic, PetscInt components = 1) {
  Handle<DM> dm;
  check(DMDACreate(comm, dm.put()));
  check(DMSetDimension(dm, dimension));
  check(DMDASetSizes(dm, sizes[0], dimension > 1 ? sizes[1] : 1, dimension > 2 ? sizes[2] : 1));
  check(DMDASetBoundaryType(dm, periodic ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_GHOSTED,
                            DM_BOUNDARY_NONE, DM_BOUNDARY_NONE));
  check(DMDASetDof(dm, components));
  check(DMDASetStencilType(dm, DMDA_STENCIL_STAR));
  check(DMDASetStencilWidth(dm, 1));
  check(DMSetUp(dm));
  check(DMDASetUniformCoordinates(dm, 0, periodic ? sizes[0] : sizes[0] - 1, 0, sizes[1] - 1, 0,
                                  sizes[2] - 1));
  Vec coordinates = nullptr;
  check(DMGetCoordinates(dm, &coordinates));
  std::vector<double> values = values_of(coordinates);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = coordinate(static_cast<int>(i % dimension), std::lround(values[i]));
  set_values(coordinates, values);
  return dm;
}

/// Linear elements along one axis: the mass, and the stiffness with a Robin term.
std::array<Dense, 2> line_matrices(int axis, bool periodic, double beta) {
  const PetscInt size = sizes[axis];
  Dense mass(size, size);
  Dense stiffness(size, size);
  for (PetscInt cell = 0; cell < (periodic ? size : size - 1); ++cell) {
    const double length = coordinate(axis, cell + 1) - coordinate(axis, cell);
    for (const PetscInt i : {cell, (cell + 1) % size}) {
      for (const PetscInt j : {cell, (cell + 1) % size}) {
        mass(i, j) += length * (i == j ? 2 : 1) / 6;
        stiffness(i, j) += (i == j ? 1 : -1) / length;
      }
    }
  }
  for (const PetscInt end : {PetscInt{0}, size - 1}) stiffness(end, end) += periodic ? 0 : beta;
  return {mass, stiffness};
}

Dense kronecker(const Dense& slow, const Dense& fast) {
  const PetscInt step = fast.rows();
  Dense product(slow.rows() * step, slow.rows() * step);
  for (PetscInt i = 0; i < product.rows(); ++i) {
    for (PetscInt j = 0; j < product.rows(); ++j)
      product(i, j) = slow(i / step, j / step) * fast(i % step, j % step);
  }
  return product;
}

}  // namespace

TEST_CASE("A DMDA's prior is that of the tensor product of linear elements", "[space]") {
  const int dimension = GENERATE(1, 2, 3);
  const bool periodic = GENERATE(false, true);
  CAPTURE(dimension, periodic);
  auto [mass, stiffness] = line_matrices(0, periodic, 2);
  for (int axis = 1; axis < dimension; ++axis) {
    const auto [line_mass, line_stiffness] = line_matrices(axis, false, 2);
    stiffness = kronecker(line_mass, stiffness) + kronecker(line_stiffness, mass);
    mass = kronecker(line_mass, mass);
  }
  const Handle<DM> dm = grid(PETSC_COMM_WORLD, dimension, periodic);
  std::vector<PetscInt> natural(mass.rows());
  std::iota(natural.begin(), natural.end(), 0);
  AO ordering = nullptr;
  check(DMDAGetAO(dm, &ordering));
  check(AOPetscToApplication(ordering, count_of(natural), natural.data()));
  Dense from_natural(mass.rows(), mass.rows());
  for (PetscInt i = 0; i < mass.rows(); ++i) from_natural(i, natural[i]) = 1;

  const Prior prior(dm, robin_pde(20, 2));
  const Dense inverse = from_natural * power_of(20 * mass + stiffness, -1);
  CHECK(error_of(dense_of(prior.covariance()), inverse * mass * transposed(inverse)) < 1e-9);
  check_identities(prior, 1e-8);
}

TEST_CASE("A DMDA's component has one field for a seed on any number of ranks", "[space]") {
  const int dimension = GENERATE(1, 2, 3);
  const bool periodic = GENERATE(false, true);
  PriorParameters parameters{1, 0.7};
  if (!periodic && dimension == 2) parameters.boundary = Boundary::extension;
  const Space serial(grid(PETSC_COMM_SELF, dimension, periodic));
  const Space second(grid(PETSC_COMM_WORLD, dimension, periodic, 3), {{}, 1});
  const Dense expected = sample_in_file_order(serial, Prior(serial, parameters));
  Dense padded(3 * expected.rows(), 1);
  copy(expected, rows_from(padded.all(), 0, expected.rows()));
  CHECK(error_of(sample_in_file_order(second, Prior(second, parameters)), padded) < 1e-7);
}

TEST_CASE("A DMDA that closes into a ring has no seam", "[space]") {
  const Handle<DM> dm = grid(PETSC_COMM_WORLD, 2, true);
  Vec coordinates = nullptr;
  check(DMGetCoordinates(dm, &coordinates));
  std::vector<double> values = values_of(coordinates);
  for (std::size_t i = 0; i < values.size(); i += 2) {
    const double angle = 2 * pi * (values[i] - 100) / 1.125;
    values[i] = (1 + values[i + 1]) * std::cos(angle);
    values[i + 1] = (1 + values[i + 1]) * std::sin(angle);
  }
  set_values(coordinates, values);
  const std::vector<double> masses = dense_of(Prior(dm, {1, 3}).mass()).entries();
  const double outer = 1 + coordinate(1, 4);
  CHECK(std::accumulate(masses.begin(), masses.end(), 0.0) ==
        Approx(4.5 * std::sin(2 * pi / 9) * (outer * outer - 1)));
}

TEST_CASE("A space from arrays has its entries wherever the user put them", "[space]") {
  // Quadratic elements on 6 intervals, dealt to the ranks in turn. Entry 12 - i lies at i / 12.
  MPI_Comm comm = PETSC_COMM_WORLD;
  DofMap dofs{Element::p2, 1, 1};
  dofs.corners_per_cell = 2;
  dofs.local_size = rank_of(comm) == size_of(comm) - 1 ? 13 : 0;
  for (PetscInt cell = rank_of(comm); cell < 6; cell += size_of(comm)) {
    for (const PetscInt vertex : {cell + 1, cell}) {
      dofs.cells.push_back(count_of(dofs.points));
      dofs.points.push_back({vertex / 6.0, 0, 0});
      dofs.point_ids.push_back(1000 * vertex);
      dofs.entries.push_back(12 - 2 * vertex);
    }
    dofs.entries.push_back(11 - 2 * cell);
  }
  const Space space(comm, dofs);
  const std::vector<Point> points = all_points(space);
  for (int entry = 0; entry < 13; ++entry)
    CHECK(points[entry][0] == Approx(1 - entry / 12.0).margin(1e-15));
  const Space plain(built_in("interval:6"), {Element::p2});
  const PriorParameters parameters{1, 0.5};
  CHECK(error_of(sample_in_file_order(space, Prior(space, parameters)),
                 sample_in_file_order(plain, Prior(plain, parameters))) < 1e-8);

  if (rank_of(comm) == 0) std::swap(dofs.entries[0], dofs.entries[2]);
  CHECK_THROWS_WITH(Space(comm, dofs), Contains("one to one"));
  if (rank_of(comm) == 0) dofs.entries.pop_back();
  CHECK_THROWS_WITH(Space(comm, dofs), Contains("3 entries for each cell"));
}
