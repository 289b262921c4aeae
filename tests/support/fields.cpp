#include "support/fields.hpp"

#include <petscds.h>
#include <petscsnes.h>

#include "petsc/objects.hpp"

namespace whittle::test {
namespace {

void label_left_side(DM dm) {
  DMLabel label = nullptr;
  check(DMRemoveLabel(dm, "marker", &label));
  check(DMLabelDestroy(&label));
  check(DMCreateLabel(dm, "marker"));
  check(DMGetLabel(dm, "marker", &label));
  PetscInt first = 0;
  PetscInt last = 0;
  check(DMPlexGetHeightStratum(dm, 1, &first, &last));
  for (PetscInt facet = first; facet < last; ++facet) {
    Point centroid{};
    double measure = 0;
    check(DMPlexComputeCellGeometryFVM(dm, facet, &measure, centroid.data(), nullptr));
    if (centroid[0] < 1e-12) check(DMLabelSetValue(label, facet, 1));
  }
  check(DMPlexLabelComplete(dm, label));
}

void distort(DM dm, int dimension) {
  Vec coordinates = nullptr;
  check(DMGetCoordinatesLocal(dm, &coordinates));
  const Handle<Vec> moved = duplicate(coordinates);
  std::vector<double> values = values_of(coordinates);
  for (std::size_t first = 0; first < values.size(); first += dimension) {
    Point point{};
    std::copy_n(&values[first], dimension, point.begin());
    point = wobble(point);
    point[0] = point[0] * (1 + point[0]) / 2;
    std::copy_n(point.begin(), dimension, &values[first]);
  }
  set_values(moved, values);
  check(DMSetCoordinatesLocal(dm, moved));
}

template <int constant>
void term(PetscInt dimension, PetscInt, PetscInt, const PetscInt*, const PetscInt*, const double*,
          const double*, const double*, const PetscInt*, const PetscInt*, const double*,
          const double*, const double*, double, double, const double*, PetscInt,
          const double* constants, double* values) {
  for (PetscInt i = 0; i < (constant == 0 ? 1 : dimension); ++i)
    values[i * (dimension + 1)] = constants[constant];
}

}  // namespace

Handle<DM> box_mesh(int dimension, bool simplices, PetscInt divisions, MPI_Comm comm,
                    PetscInt overlap) {
  const bool is_first = rank_of(comm) == 0;
  const PetscInt side = divisions + 1;
  const auto count = static_cast<PetscInt>(std::lround(std::pow(side, dimension)));
  std::vector<double> points;
  std::vector<PetscInt> cells;
  if (simplices) {
    const std::string name =
        std::array{"interval:", "square:", "cube:"}[dimension - 1] + std::to_string(divisions);
    const Handle<DM> serial = load_mesh(PETSC_COMM_SELF, name);
    const Mesh mesh(serial);
    for (const Point& point : mesh.points)
      points.insert(points.end(), point.begin(), point.begin() + dimension);
    for (PetscInt cell = 0; cell < count_of(mesh.cells); ++cell) {
      const PetscInt* cone = nullptr;
      check(DMPlexGetCone(serial, cell, &cone));
      for (int i = 0; i <= dimension; ++i) cells.push_back(cone[i] - count_of(mesh.cells));
    }
  }
  for (PetscInt vertex = 0; vertex < count && !simplices; ++vertex) {
    const std::array<PetscInt, 3> at{vertex % side, vertex / side % side, vertex / side / side};
    for (int axis = 0; axis < dimension; ++axis)
      points.push_back(static_cast<double>(at[axis]) / divisions);
    if (*std::max_element(at.begin(), at.end()) == divisions) continue;
    const PetscInt up = side * side;
    const std::vector<PetscInt> steps =
        dimension == 2
            ? std::vector<PetscInt>{0, 1, side + 1, side}
            : std::vector<PetscInt>{0, side, side + 1, 1, up, up + 1, up + side + 1, up + side};
    for (const PetscInt step : steps) cells.push_back(vertex + step);
  }
  const int corners = simplices ? dimension + 1 : 1 << dimension;
  Handle<DM> dm;
  check(DMPlexCreateFromCellListPetsc(comm, dimension, is_first ? count_of(cells) / corners : 0,
                                      is_first ? count : 0, corners, PETSC_TRUE, cells.data(),
                                      dimension, points.data(), dm.put()));
  distort(dm, dimension);
  label_left_side(dm);
  // Debian's PT-Scotch crashes under PETSc with 64-bit indices.
  PetscPartitioner partitioner = nullptr;
  check(DMPlexGetPartitioner(dm, &partitioner));
  check(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSIMPLE));
  Handle<DM> distributed;
  check(DMPlexDistribute(dm, overlap, nullptr, distributed.put()));
  return distributed.get() != nullptr ? std::move(distributed) : std::move(dm);
}

void add_field(DM dm, PetscInt degree, PetscInt components) {
  PetscInt dimension = 0;
  PetscBool simplices = PETSC_FALSE;
  Handle<PetscFE> element;
  check(DMGetDimension(dm, &dimension));
  check(DMPlexIsSimplex(dm, &simplices));
  // The integrand on a distorted quadrilateral is not a polynomial.
  check(PetscFECreateLagrange(PETSC_COMM_SELF, dimension, components, simplices, degree,
                              simplices ? 3 : 8, element.put()));
  check(DMAddField(dm, nullptr, as_object(element)));
}

void finish_fields(DM dm, std::optional<PetscInt> constrained) {
  check(DMCreateDS(dm));
  if (!constrained) return;
  DMLabel label = nullptr;
  const PetscInt value = 1;
  check(DMGetLabel(dm, "marker", &label));
  check(DMAddBoundary(dm, DM_BC_ESSENTIAL, "wall", label, 1, &value, *constrained, 0, nullptr,
                      nullptr, nullptr, nullptr, nullptr));
}

Handle<Mat> petsc_matrix(DM dm, double reaction, double diffusion) {
  PetscDS forms = nullptr;
  std::array constants{reaction, diffusion};
  check(DMGetDS(dm, &forms));
  check(PetscDSSetJacobian(forms, 0, 0, &term<0>, nullptr, nullptr, &term<1>));
  check(PetscDSSetConstants(forms, 2, constants.data()));
  Handle<Mat> matrix;
  Handle<Vec> state;
  check(DMCreateMatrix(dm, matrix.put()));
  check(DMCreateLocalVector(dm, state.put()));
  check(DMPlexSNESComputeJacobianFEM(dm, state, matrix, matrix, nullptr));
  return matrix;
}

}  // namespace whittle::test
