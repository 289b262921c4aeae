#include "mesh/plex_reading.hpp"

#include <petscdmplex.h>
#include <petscsf.h>

#include <map>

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
      "the mesh has cells that are not intervals, triangles, quadrilaterals, tetrahedra, pyramids, "
      "prisms or hexahedra");
}

/// Adds the vertices below a point, in no useful order. Much quicker than a transitive closure.
void collect_vertices(DM dm, const Stratum& vertices, PetscInt point, Polytope& corners) {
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

Polytope closure_vertices(DM dm, const Stratum& vertices, PetscInt cell) {
  Polytope corners = as_polytope(no_corners);
  PetscInt size = 0;
  PetscInt* closure = nullptr;
  check(DMPlexGetTransitiveClosure(dm, cell, PETSC_TRUE, &size, &closure));
  for (PetscInt i = 0, count = 0; i < 2 * size && count < count_of(corners); i += 2) {
    if (vertices.holds(closure[i])) corners[count++] = closure[i] - vertices.first;
  }
  check(DMPlexRestoreTransitiveClosure(dm, cell, PETSC_TRUE, &size, &closure));
  return corners;
}

/// A periodic DMPlex gives the cells at its seams coordinates of their own. Each corner that they
/// move becomes a further vertex, an image of the DM's.
class Images {
 public:
  Images(DM dm, PlexPiece& piece) : piece_(piece) {
    check(DMGetCellCoordinateSection(dm, &section_));
    Vec coordinates = nullptr;
    check(DMGetCellCoordinatesLocal(dm, &coordinates));
    if (coordinates != nullptr) coordinates_ = values_of(coordinates);
    tolerance_ = 1e-9 * piece.bounding_box().diagonal();
  }

  bool moves(PetscInt cell) const {
    PetscInt count = 0;
    if (!coordinates_.empty()) check(PetscSectionGetDof(section_, cell, &count));
    return count > 0;
  }

  /// The corners are in the order of the cell's closure.
  void move(PetscInt cell, Polytope& corners) {
    PetscInt offset = 0;
    check(PetscSectionGetOffset(section_, cell, &offset));
    for (int i = 0; i < corner_count(corners); ++i, offset += piece_.space_dimension) {
      Point point{};
      std::copy_n(&coordinates_[offset], piece_.space_dimension, point.begin());
      if (norm(point - piece_.points[corners[i]]) <= tolerance_) continue;
      const auto [entry, is_new] =
          known_.emplace(std::pair(corners[i], point), count_of(piece_.points));
      if (is_new) {
        piece_.points.push_back(point);
        piece_.names.push_back(piece_.names[corners[i]]);
        piece_.originals.push_back(corners[i]);
      }
      corners[i] = entry->second;
    }
  }

 private:
  PlexPiece& piece_;
  PetscSection section_ = nullptr;
  std::vector<double> coordinates_;
  double tolerance_ = 0;
  std::map<std::pair<PetscInt, Point>, PetscInt> known_;
};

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

void read_cells(DM dm, PlexPiece& piece) {
  const Stratum vertices = vertices_of(dm);
  Images images(dm, piece);
  const std::vector<PetscInt> points = owned_cells(dm);
  std::vector<Polytope> cells(points.size(), as_polytope(no_corners));
  for (std::size_t i = 0; i < cells.size(); ++i) {
    collect_vertices(dm, vertices, points[i], cells[i]);
    const int count = corner_count(cells[i]);
    const bool moved = images.moves(points[i]);
    if (count == piece.corners_per_cell() && !moved) continue;
    if (count <= piece.dimension || count > 1 << piece.dimension || count == 7) refuse_cell_shape();
    cells[i] = closure_vertices(dm, vertices, points[i]);
    if (moved) images.move(points[i], cells[i]);
    DMPolytopeType type = DM_POLYTOPE_UNKNOWN;
    check(DMPlexGetCellType(dm, points[i], &type));
    check(DMPlexInvertCell(type, cells[i].data()));
  }
  piece.set_given(std::move(cells));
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

Polytope corners_of(DM dm, PetscInt point) {
  return closure_vertices(dm, vertices_of(dm), point);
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

PlexPiece read_plex(DM dm) {
  if (!has_type(dm, DMPLEX)) throw InputError("the DM must be a DMPlex");
  PetscInt dimension = 0;
  PetscInt space_dimension = 0;
  Vec coordinates = nullptr;
  check(DMGetDimension(dm, &dimension));
  check(DMGetCoordinateDim(dm, &space_dimension));
  if (dimension < 1 || space_dimension < dimension || space_dimension > 3) {
    throw InputError("the mesh must have 1, 2 or 3 dimensions");
  }
  check(DMLocalizeCoordinates(dm));
  check(DMGetCoordinatesLocal(dm, &coordinates));

  PlexPiece mesh;
  mesh.dimension = static_cast<int>(dimension);
  mesh.space_dimension = static_cast<int>(space_dimension);
  mesh.names = attached_names(dm);
  collectively(comm_of(dm), [&] {
    mesh.points = read_points(dm, coordinates, mesh.space_dimension);
    read_cells(dm, mesh);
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
