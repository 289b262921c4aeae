#include "mesh/plex.hpp"

#include <petscdmplextransform.h>
#include <petscsf.h>

#include "mesh/names.hpp"
#include "petsc/columns.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// PETSc wants triangles counter-clockwise, and tetrahedra with their first face seen from outside.
Corners oriented(const MeshData& piece, Corners cell) {
  if (piece.dimension != piece.space_dimension) return cell;
  const std::array<Point, 4> at = piece.simplex(cell).corners;
  double sign = at[1][0] - at[0][0];
  if (piece.dimension > 1) {
    const Point normal = cross(at[1] - at[0], at[2] - at[0]);
    sign = piece.dimension == 2 ? normal[2] : -dot(normal, at[3] - at[0]);
  }
  if (sign < 0) std::swap(cell[0], cell[1]);
  return cell;
}

void set_topology(DM dm, const MeshData& piece) {
  const PetscInt cells = count_of(piece.cells);
  check(DMPlexSetChart(dm, 0, cells + count_of(piece.points)));
  for (PetscInt cell = 0; cell < cells; ++cell) {
    check(DMPlexSetConeSize(dm, cell, piece.corners_per_cell()));
  }
  check(DMSetUp(dm));
  PetscInt* cone = nullptr;
  check(DMPlexGetCones(dm, &cone));
  for (const Corners& cell : piece.cells) {
    const Corners corners = oriented(piece, cell);
    for (int corner = 0; corner < piece.corners_per_cell(); ++corner) {
      *cone++ = cells + corners[corner];
    }
  }
  check(DMPlexSymmetrize(dm));
  check(DMPlexStratify(dm));
}

void set_coordinates(DM dm, const MeshData& piece) {
  const int dimension = piece.space_dimension;
  const PetscInt first = count_of(piece.cells);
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
  const PetscInt first = count_of(piece.cells);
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
  return dm;
}

Handle<DM> interpolate(DM dm) {
  Handle<DM> result;
  check(DMPlexInterpolate(dm, result.put()));
  attach_names(result, attached_names(dm));  // Vertices keep their places.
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
