#include "mesh/plex_reading.hpp"

#include <petscdmplex.h>
#include <petscfe.h>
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
  PetscInt size() const { return last - first; }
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

[[noreturn]] void refuse_coordinates(const std::string& kind) {
  throw InputError("the DMPlex's coordinates are " + kind +
                   "; project them on continuous linear elements, with DMSetCoordinateDisc() or, "
                   "before PETSc 3.21, DMProjectCoordinates()");
}

/// The numbers that a section keeps for a point: none if it is beyond the section's chart.
Stratum entries_of(PetscSection section, PetscInt point) {
  Stratum chart;
  Stratum entries;
  check(PetscSectionGetChart(section, &chart.first, &chart.last));
  if (!chart.holds(point)) return entries;
  check(PetscSectionGetOffset(section, point, &entries.first));
  check(PetscSectionGetDof(section, point, &entries.last));
  entries.last += entries.first;
  return entries;
}

/// Whether the cells' own coordinates belong to an element with nodes other than its corners.
bool has_inner_nodes(DM dm) {
  DM coordinates = nullptr;
  PetscInt fields = 0;
  check(DMGetCellCoordinateDM(dm, &coordinates));
  if (coordinates != nullptr) check(DMGetNumFields(coordinates, &fields));
  PetscObject element = nullptr;
  PetscClassId kind = 0;
  if (fields > 0) check(DMGetField(coordinates, 0, nullptr, &element));
  if (element != nullptr) check(PetscObjectGetClassId(element, &kind));
  if (element == nullptr || kind != PETSCFE_CLASSID) return false;

  PetscDualSpace space = nullptr;
  PetscQuadrature nodes = nullptr;
  PetscInt dimension = 0;
  PetscInt count = 0;
  const PetscReal* places = nullptr;
  check(PetscFEGetDualSpace(reinterpret_cast<PetscFE>(element), &space));
  check(PetscDualSpaceGetAllData(space, &nodes, nullptr));
  check(PetscQuadratureGetData(nodes, &dimension, nullptr, &count, &places, nullptr));
  // The corners of PETSc's reference cells have the coordinates -1 and 1.
  return std::any_of(places, places + count * dimension,
                     [](double place) { return std::abs(place) < 1 - 1e-9; });
}

/// A periodic DMPlex gives the cells at its seams coordinates of their own. Each corner that they
/// move becomes a further vertex, an image of the DM's.
class Images {
 public:
  Images(DM dm, PlexPiece& piece) : piece_(piece) {
    Vec coordinates = nullptr;
    check(DMGetCellCoordinatesLocal(dm, &coordinates));
    if (coordinates != nullptr) coordinates_ = values_of(coordinates);
    if (coordinates_.empty()) return;
    check(DMGetCellCoordinateSection(dm, &section_));
    if (has_inner_nodes(dm)) refuse_coordinates("given inside its cells, not at their corners");
    tolerance_ = 1e-9 * piece.bounding_box().diagonal();
  }

  bool moves(PetscInt cell) const {
    return section_ != nullptr && entries_of(section_, cell).size() > 0;
  }

  /// The corners are in the order of the cell's closure.
  void move(PetscInt cell, Polytope& corners) {
    const Stratum entries = entries_of(section_, cell);
    if (entries.size() != corner_count(corners) * piece_.space_dimension ||
        entries.last > count_of(coordinates_))
      refuse_coordinates("given inside its cells, not at their corners");
    PetscInt offset = entries.first;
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
  std::vector<Point> points(vertices.size());
  if (points.empty()) return points;
  if (coordinates == nullptr) throw InputError("the DMPlex has no coordinates");
  PetscSection section = nullptr;
  check(DMGetCoordinateSection(dm, &section));
  PetscInt stored = 0;
  check(VecGetLocalSize(coordinates, &stored));
  const ReadAccess numbers(coordinates);
  for (PetscInt vertex = vertices.first; vertex < vertices.last; ++vertex) {
    const Stratum entries = entries_of(section, vertex);
    if (entries.size() != dimension || entries.last > stored)
      refuse_coordinates("discontinuous, or otherwise not stored on its vertices");
    std::copy_n(numbers.data + entries.first, dimension, points[vertex - vertices.first].begin());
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
  std::vector<bool> left_out(cells.last, false);
  const auto leave_out = [&](PetscInt point) {
    if (cells.holds(point)) left_out[point] = true;
  };
  for (PetscInt i = 0; i < copy_count; ++i) leave_out(copies != nullptr ? copies[i] : i);
  for (const DMPolytopeType type : {DM_POLYTOPE_FV_GHOST, DM_POLYTOPE_INTERIOR_GHOST}) {
    Handle<IS> ghosts;
    check(DMGetStratumIS(dm, "celltype", type, ghosts.put()));
    if (ghosts.get() == nullptr) continue;
    for (const PetscInt ghost : indices_of(ghosts)) leave_out(ghost);
  }
  std::vector<PetscInt> owned;
  for (PetscInt cell = cells.first; cell < cells.last; ++cell) {
    if (!left_out[cell]) owned.push_back(cell);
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
  check(DMGetCoordinatesLocal(dm, &coordinates));

  PlexPiece mesh;
  mesh.dimension = static_cast<int>(dimension);
  mesh.space_dimension = static_cast<int>(space_dimension);
  mesh.names = attached_names(dm);
  mesh.cell_orders = attached_cell_orders(dm);
  collectively(comm_of(dm),
               [&] { mesh.points = read_points(dm, coordinates, mesh.space_dimension); });
  check(DMLocalizeCoordinates(dm));
  collectively(comm_of(dm), [&] { read_cells(dm, mesh); });
  return mesh;
}

bool has_vertex_layout(DM dm) {
  PetscSection section = nullptr;
  PetscInt stored = 0;
  check(DMGetLocalSection(dm, &section));
  if (section != nullptr) check(PetscSectionGetStorageSize(section, &stored));
  if (!any_rank(comm_of(dm), stored > 0)) {
    set_vertex_layout(dm);
    return true;
  }
  PetscInt unconstrained = 0;
  check(PetscSectionGetConstrainedStorageSize(section, &unconstrained));
  const Stratum vertices = vertices_of(dm);
  bool one_each = stored == vertices.size() && unconstrained == stored;
  for (PetscInt vertex = vertices.first; vertex < vertices.last && one_each; ++vertex)
    one_each = entries_of(section, vertex).size() == 1;
  return !any_rank(comm_of(dm), !one_each);
}

std::vector<PetscInt> vertex_unknowns(DM dm) {
  Handle<DM> clone;
  if (!has_vertex_layout(dm)) {
    check(DMClone(dm, clone.put()));
    set_vertex_layout(clone);
    dm = clone;
  }
  PetscSection global = nullptr;
  check(DMGetGlobalSection(dm, &global));
  const Stratum vertices = vertices_of(dm);
  std::vector<PetscInt> unknowns(vertices.size());
  for (PetscInt vertex = vertices.first; vertex < vertices.last; ++vertex)
    check(PetscSectionGetOffset(global, vertex, &unknowns[vertex - vertices.first]));
  return unknowns;
}

std::optional<std::vector<PetscInt>> cell_entries(DM dm) {
  PetscSection global = nullptr;
  check(DMGetGlobalSection(dm, &global));
  bool by_cell = true;
  const Stratum vertices = vertices_of(dm);
  for (PetscInt vertex = vertices.first; vertex < vertices.last && by_cell; ++vertex)
    by_cell = entries_of(global, vertex).size() <= 0;  // It is negative for another rank's.
  std::vector<PetscInt> entries = owned_cells(dm);
  for (PetscInt& entry : entries) {
    const Stratum own = entries_of(global, entry);
    by_cell = by_cell && own.size() == 1;
    entry = own.first;
  }
  if (any_rank(comm_of(dm), !by_cell)) return std::nullopt;
  return entries;
}

}  // namespace whittle
