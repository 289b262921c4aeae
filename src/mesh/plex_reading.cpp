#include "mesh/plex_reading.hpp"

#include <petscdmplex.h>
#include <petscsf.h>

#include "mesh/names.hpp"
#include "petsc/columns.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

struct Stratum {
  PetscInt first = 0;
  PetscInt last = 0;
  bool holds(PetscInt point) const { return point >= first && point < last; }
};

Stratum vertices_of(DM dm) {
  Stratum vertices;
  check(DMPlexGetDepthStratum(dm, 0, &vertices.first, &vertices.last));
  return vertices;
}

[[noreturn]] void refuse_cell_shape() {
  throw InputError(
      "the mesh has cells that are not intervals, triangles or tetrahedra; split them into those");
}

/// Adds the vertices below a point. Much quicker than a transitive closure.
void collect_vertices(DM dm, const Stratum& vertices, PetscInt point, Corners& corners) {
  if (vertices.holds(point)) {
    for (PetscInt& corner : corners) {
      if (corner == no_vertex) corner = point - vertices.first;
      if (corner == point - vertices.first) return;
    }
    refuse_cell_shape();
  }
  PetscInt size = 0;
  const PetscInt* cone = nullptr;
  check(DMPlexGetConeSize(dm, point, &size));
  check(DMPlexGetCone(dm, point, &cone));
  for (PetscInt i = 0; i < size; ++i) collect_vertices(dm, vertices, cone[i], corners);
}

std::vector<Point> read_points(DM dm, Vec coordinates, int dimension) {
  const Stratum vertices = vertices_of(dm);
  std::vector<Point> points(vertices.last - vertices.first);
  if (points.empty()) return points;
  if (coordinates == nullptr) throw InputError("the DMPlex has no coordinates");
  PetscSection section = nullptr;
  check(DMGetCoordinateSection(dm, &section));
  const ReadAccess entries(coordinates);
  for (PetscInt vertex = vertices.first; vertex < vertices.last; ++vertex) {
    PetscInt offset = 0;
    check(PetscSectionGetOffset(section, vertex, &offset));
    std::copy_n(entries.data + offset, dimension, points[vertex - vertices.first].begin());
  }
  return points;
}

std::vector<Corners> read_cells(DM dm, int dimension) {
  const Stratum vertices = vertices_of(dm);
  const std::vector<PetscInt> points = owned_cells(dm);
  std::vector<Corners> cells(points.size(), no_corners);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    collect_vertices(dm, vertices, points[cell], cells[cell]);
    if (std::count(cells[cell].begin(), cells[cell].end(), no_vertex) != 3 - dimension) {
      refuse_cell_shape();
    }
  }
  return cells;
}

void set_vertex_layout(DM dm) {
  const Stratum vertices = vertices_of(dm);
  Stratum chart;
  check(DMPlexGetChart(dm, &chart.first, &chart.last));
  Handle<PetscSection> section;
  check(PetscSectionCreate(comm_of(dm), section.put()));
  check(PetscSectionSetChart(section, chart.first, chart.last));
  for (PetscInt vertex = vertices.first; vertex < vertices.last; ++vertex) {
    check(PetscSectionSetDof(section, vertex, 1));
  }
  check(PetscSectionSetUp(section));
  check(DMSetLocalSection(dm, section));
  check(DMSetGlobalSection(dm, nullptr));
}

}  // namespace

Corners corners_of(DM dm, PetscInt point) {
  Corners corners = no_corners;
  collect_vertices(dm, vertices_of(dm), point, corners);
  return corners;
}

std::vector<PetscInt> owned_cells(DM dm) {
  Stratum cells;
  check(DMPlexGetHeightStratum(dm, 0, &cells.first, &cells.last));
  PetscSF sharing = nullptr;
  PetscInt copy_count = 0;
  const PetscInt* copies = nullptr;
  check(DMGetPointSF(dm, &sharing));
  check(PetscSFGetGraph(sharing, nullptr, &copy_count, &copies, nullptr));
  std::vector<bool> is_copy(cells.last, false);
  for (PetscInt i = 0; i < copy_count; ++i) {
    const PetscInt point = copies != nullptr ? copies[i] : i;
    if (cells.holds(point)) is_copy[point] = true;
  }
  std::vector<PetscInt> owned;
  for (PetscInt cell = cells.first; cell < cells.last; ++cell) {
    if (!is_copy[cell]) owned.push_back(cell);
  }
  return owned;
}

MeshData read_plex(DM dm) {
  if (!has_type(dm, DMPLEX)) throw InputError("the DM must be a DMPlex");
  PetscInt dimension = 0;
  PetscInt space_dimension = 0;
  PetscBool periodic = PETSC_FALSE;
  Vec coordinates = nullptr;
  check(DMGetDimension(dm, &dimension));
  check(DMGetCoordinateDim(dm, &space_dimension));
  if (dimension < 1 || space_dimension < dimension || space_dimension > 3) {
    throw InputError("the mesh must have 1, 2 or 3 dimensions");
  }
  check(DMGetCoordinatesLocalized(dm, &periodic));
  if (periodic) throw InputError("periodic meshes are not supported");
  check(DMGetCoordinatesLocal(dm, &coordinates));

  MeshData mesh;
  mesh.dimension = static_cast<int>(dimension);
  mesh.space_dimension = static_cast<int>(space_dimension);
  mesh.names = attached_names(dm);
  collectively(comm_of(dm), [&] {
    mesh.points = read_points(dm, coordinates, mesh.space_dimension);
    mesh.cells = read_cells(dm, mesh.dimension);
  });
  return mesh;
}

std::vector<PetscInt> vertex_unknowns(DM dm) {
  PetscSection section = nullptr;
  PetscInt stored = 0;
  check(DMGetLocalSection(dm, &section));
  if (section != nullptr) check(PetscSectionGetStorageSize(section, &stored));
  if (!any_rank(comm_of(dm), stored > 0)) set_vertex_layout(dm);

  PetscInt unconstrained = 0;
  PetscSection global = nullptr;
  check(DMGetLocalSection(dm, &section));
  check(DMGetGlobalSection(dm, &global));
  check(PetscSectionGetStorageSize(section, &stored));
  check(PetscSectionGetConstrainedStorageSize(section, &unconstrained));
  const Stratum vertices = vertices_of(dm);
  std::vector<PetscInt> unknowns(vertices.last - vertices.first);
  collectively(comm_of(dm), [&] {
    bool one_per_vertex = stored == count_of(unknowns) && unconstrained == stored;
    for (PetscInt vertex = vertices.first; vertex < vertices.last && one_per_vertex; ++vertex) {
      PetscInt count = 0;
      PetscInt offset = 0;
      check(PetscSectionGetDof(section, vertex, &count));
      check(PetscSectionGetOffset(global, vertex, &offset));
      one_per_vertex = count == 1;
      unknowns[vertex - vertices.first] = offset;
    }
    if (!one_per_vertex) {
      throw InputError(
          "the DM must have one unconstrained unknown on each vertex and no others; pass a "
          "DMClone() of it, or the DMCreateSubDM() of a linear scalar field");
    }
  });
  return unknowns;
}

}  // namespace whittle
