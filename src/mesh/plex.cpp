#include "mesh/plex.hpp"

#include <petscdmplextransform.h>
#include <petscsf.h>

#include "mesh/names.hpp"
#include "mesh/polytopes.hpp"
#include "petsc/columns.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

DMPolytopeType type_of(int dimension, int corners) {
  constexpr std::array types{DM_POLYTOPE_POINT,         DM_POLYTOPE_SEGMENT,
                             DM_POLYTOPE_TRIANGLE,      DM_POLYTOPE_TETRAHEDRON,
                             DM_POLYTOPE_QUADRILATERAL, DM_POLYTOPE_PYRAMID,
                             DM_POLYTOPE_TRI_PRISM,     DM_POLYTOPE_HEXAHEDRON};
  return types[shape_index(dimension, corners)];
}

/// PETSc would take a prism for one of its tensor cells, and would label simplices one by one.
void set_cell_types(DM dm, const MeshData& piece) {
  const auto cells = static_cast<PetscInt>(piece.given_count());
  DMLabel types = nullptr;
  check(DMCreateLabel(dm, "celltype"));
  check(DMGetLabel(dm, "celltype", &types));
  if (cells == 0) return;
  for (PetscInt cell = 0; cell < count_of(piece.polytopes); ++cell)
    check(DMLabelSetValue(types, cell, type_of(piece.dimension, corner_count(piece.given(cell)))));
  // First, since a new stratum makes PETSc turn the filled ones into hash sets.
  check(DMLabelAddStratum(types, DM_POLYTOPE_POINT));
  if (piece.polytopes.empty())
    check(DMLabelSetStratumBounds(types, type_of(piece.dimension, piece.corners_per_cell()), 0,
                                  cells));
  check(DMLabelSetStratumBounds(types, DM_POLYTOPE_POINT, cells, cells + count_of(piece.points)));
}

void set_topology(DM dm, const MeshData& piece) {
  const auto cells = static_cast<PetscInt>(piece.given_count());
  check(DMPlexSetChart(dm, 0, cells + count_of(piece.points)));
  for (PetscInt cell = 0; cell < cells; ++cell)
    check(DMPlexSetConeSize(dm, cell, corner_count(piece.given(cell))));
  check(DMSetUp(dm));
  PetscInt* cone = nullptr;
  check(DMPlexGetCones(dm, &cone));
  for (PetscInt cell = 0; cell < cells; ++cell) {
    Polytope corners = positively_oriented(piece, piece.given(cell));
    const int count = corner_count(corners);
    check(DMPlexInvertCell(type_of(piece.dimension, count), corners.data()));
    for (int corner = 0; corner < count; ++corner) *cone++ = cells + corners[corner];
  }
  set_cell_types(dm, piece);
  check(DMPlexSymmetrize(dm));
  check(DMPlexStratify(dm));
}

void set_coordinates(DM dm, const MeshData& piece) {
  const int dimension = piece.space_dimension;
  const auto first = static_cast<PetscInt>(piece.given_count());
  const PetscInt last = first + count_of(piece.points);
  PetscSection section = nullptr;
  check(DMSetCoordinateDim(dm, dimension));
  check(DMGetCoordinateSection(dm, &section));
  check(PetscSectionSetNumFields(section, 1));
  check(PetscSectionSetFieldComponents(section, 0, dimension));
  check(PetscSectionSetChart(section, first, last));
  for (PetscInt vertex = first; vertex < last; ++vertex) {
    check(PetscSectionSetDof(section, vertex, dimension));
    check(PetscSectionSetFieldDof(section, vertex, 0, dimension));
  }
  check(PetscSectionSetUp(section));

  Handle<Vec> coordinates;
  check(VecCreateSeq(PETSC_COMM_SELF, (last - first) * dimension, coordinates.put()));
  check(VecSetBlockSize(coordinates, dimension));
  check(PetscObjectSetName(as_object(coordinates), "coordinates"));
  {
    const WriteAccess entries(coordinates);
    double* next = entries.data;
    for (const Point& point : piece.points) next = std::copy_n(point.begin(), dimension, next);
  }
  check(DMSetCoordinatesLocal(dm, coordinates));
}

/// Tells the DM which of its vertices are copies of another rank's.
void set_sharing(DM dm, const MeshData& piece) {
  MPI_Comm comm = comm_of(dm);
  std::vector<PetscInt> orders;
  PetscInt total = 0;
  for (const VertexName& name : piece.names) {
    orders.push_back(static_cast<PetscInt>(name.order));
    total = std::max(total, orders.back() + 1);
  }
  PetscLayout layout = nullptr;
  check(PetscLayoutCreateFromSizes(comm, PETSC_DECIDE, reduce(comm, total, MPI_MAX), 1, &layout));
  Handle<PetscSF> sharing;
  const auto first = static_cast<PetscInt>(piece.given_count());
  const PetscErrorCode code = PetscSFCreateByMatchingIndices(
      layout, count_of(orders), orders.data(), nullptr, first, count_of(orders), orders.data(),
      nullptr, first, nullptr, sharing.put());
  check(PetscLayoutDestroy(&layout));
  check(code);
  check(DMSetPointSF(dm, sharing));
}

}  // namespace

Handle<DM> make_plex(MPI_Comm comm, const MeshData& piece) {
  Handle<DM> dm;
  check(DMPlexCreate(comm, dm.put()));
  check(DMSetDimension(dm, piece.dimension));
  set_topology(dm, piece);
  if (size_of(comm) > 1) set_sharing(dm, piece);
  set_coordinates(dm, piece);
  attach_names(dm, piece.names);
  attach_cell_orders(dm, piece.cell_orders);
  return dm;
}

Handle<DM> interpolate(DM dm) {
  Handle<DM> result;
  check(DMPlexInterpolate(dm, result.put()));
  // Vertices and cells keep their places.
  attach_names(result, attached_names(dm));
  attach_cell_orders(result, attached_cell_orders(dm));
  return result;
}

Handle<DM> refine(DM dm) {
  Handle<DMPlexTransform> transform;
  check(DMPlexTransformCreate(comm_of(dm), transform.put()));
  check(DMPlexTransformSetDM(transform, dm));
  check(DMPlexTransformSetType(transform, DMPLEXREFINEREGULAR));
  check(DMPlexTransformSetUp(transform));
  Handle<DM> fine;
  check(DMPlexTransformApply(transform, dm, fine.put()));

  PetscInt first = 0;
  PetscInt fine_first = 0;
  PetscInt fine_last = 0;
  check(DMPlexGetDepthStratum(dm, 0, &first, nullptr));
  check(DMPlexGetDepthStratum(fine, 0, &fine_first, &fine_last));
  const std::vector<VertexName> old_names = attached_names(dm);
  std::vector<VertexName> names(fine_last - fine_first);
  for (PetscInt vertex = 0; vertex < count_of(old_names); ++vertex) {
    PetscInt target = 0;
    check(DMPlexTransformGetTargetPoint(transform, DM_POLYTOPE_POINT, DM_POLYTOPE_POINT,
                                        first + vertex, 0, &target));
    names[target - fine_first] = old_names[vertex];
  }
  attach_names(fine, names);
  return fine;
}

}  // namespace whittle
