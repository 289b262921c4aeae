// A DMPlex's section says what its element is, and where each node lies in its vectors.
#include <petscdmplex.h>
#include <petscfe.h>

#include <map>

#include "mesh/plex_reading.hpp"
#include "mesh/subdivision.hpp"
#include "space/elements/multilinear.hpp"
#include "space/layouts/layouts.hpp"

namespace whittle {
namespace {

/// One field of a DM's sections.
class Section {
 public:
  Section(DM dm, const SpaceOptions& options) {
    check(DMGetLocalSection(dm, &local_));
    check(DMGetGlobalSection(dm, &global_));
    check(PetscSectionGetNumFields(local_, &fields_));
    check(PetscSectionGetChart(local_, &first_, &last_));
    field_ = chosen_field(options, std::max<PetscInt>(fields_, 1), "field");
    PetscBool point_major = PETSC_TRUE;
    check(PetscSectionGetPointMajor(local_, &point_major));
    if (fields_ > 1 && !point_major)
      throw InputError("a section with several fields must be point-major; pass a DMCreateSubDM()");
  }

  PetscInt field() const { return field_; }

  PetscInt local_entries() const {
    PetscInt count = 0;
    check(PetscSectionGetConstrainedStorageSize(global_, &count));
    return count;
  }

  PetscInt unknowns_on(PetscInt point) const { return counts(point, field_).first; }

  /// Adds the entry of the field's unknown on a point, unless that is constrained.
  void note(PetscInt point, PetscInt node, std::vector<EntryOfNode>& known) const {
    if (counts(point, field_).second > 0) return;
    PetscInt entry = 0;
    check(PetscSectionGetOffset(global_, point, &entry));
    entry = std::max(entry, -(entry + 1));
    for (PetscInt earlier = 0; earlier < field_; ++earlier)
      entry += counts(point, earlier).first - counts(point, earlier).second;
    known.push_back({entry, node});
  }

 private:
  /// All of a field's unknowns on a point, and the constrained ones.
  std::pair<PetscInt, PetscInt> counts(PetscInt point, PetscInt field) const {
    std::pair<PetscInt, PetscInt> result;
    if (point < first_ || point >= last_) return result;
    check(fields_ > 1 ? PetscSectionGetFieldDof(local_, point, field, &result.first)
                      : PetscSectionGetDof(local_, point, &result.first));
    check(fields_ > 1 ? PetscSectionGetFieldConstraintDof(local_, point, field, &result.second)
                      : PetscSectionGetConstraintDof(local_, point, &result.second));
    return result;
  }

  PetscSection local_ = nullptr;
  PetscSection global_ = nullptr;
  PetscInt fields_ = 0;
  PetscInt field_ = 0;
  PetscInt first_ = 0;
  PetscInt last_ = 0;
};

/// The DM's points of one dimension; none if it has not made them.
std::vector<PetscInt> points_of(DM dm, int dimension, const Mesh& mesh) {
  if (dimension == mesh.dimension) return owned_cells(dm);
  PetscInt depth = 0;
  PetscInt first = 0;
  PetscInt last = 0;
  check(DMPlexGetDepth(dm, &depth));
  if (dimension == 0 || depth == mesh.dimension)
    check(DMPlexGetDepthStratum(dm, dimension, &first, &last));
  std::vector<PetscInt> points(last - first);
  std::iota(points.begin(), points.end(), first);
  return points;
}

/// With a PetscFE on quadrilaterals or hexahedra, they are not cut.
Element element_at_vertices(DM dm, PetscInt field, const Mesh& mesh) {
  PetscInt fields = 0;
  PetscObject object = nullptr;
  PetscClassId kind = 0;
  check(DMGetNumFields(dm, &fields));
  if (field < fields) check(DMGetField(dm, field, nullptr, &object));
  if (object != nullptr) check(PetscObjectGetClassId(object, &kind));
  const bool uncut = object != nullptr && kind == PETSCFE_CLASSID && mesh.dimension > 1 &&
                     MultilinearBasis::suits(mesh);
  return uncut ? Element::q1 : Element::p1;
}

Element element_of(DM dm, const Section& section, const Mesh& mesh) {
  std::string pattern;
  std::string account;
  for (int dimension = 0; dimension <= mesh.dimension; ++dimension) {
    std::array<PetscInt, 2> most_and_least{0, -PETSC_MAX_INT};
    for (const PetscInt point : points_of(dm, dimension, mesh)) {
      most_and_least = {std::max(most_and_least[0], section.unknowns_on(point)),
                        std::max(most_and_least[1], -section.unknowns_on(point))};
    }
    reduce_each(mesh.comm(), most_and_least, MPI_MAX);
    const PetscInt most = most_and_least[0];
    const bool varies = -most_and_least[1] < most;
    pattern += varies || most > 1 ? '?' : static_cast<char>('0' + most);
    account +=
        std::string(dimension > 0 ? ", " : "") + (varies ? "up to " : "") + std::to_string(most) +
        " on each " +
        (dimension == mesh.dimension ? "cell" : std::array{"vertex", "edge", "face"}[dimension]);
  }
  const std::string zeros(mesh.dimension - 1, '0');
  if (pattern == "10" + zeros) return element_at_vertices(dm, section.field(), mesh);
  if (pattern == "11" + zeros) return Element::p2;
  if (pattern == zeros + "01") return Element::p0;
  throw InputError(
      "the DM's field has these unknowns: " + account +
      ". A prior needs a scalar P1, P2, Q1 or P0 field, or one finite-volume value, on "
      "the whole mesh");
}

std::vector<EntryOfNode> entries_of(DM dm, const Section& section, const Basis& basis) {
  const Mesh& mesh = basis.mesh();
  std::vector<EntryOfNode> known;
  if (basis.element() == Element::p0) {
    const std::vector<PetscInt> cells = owned_cells(dm);
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      section.note(cells[cell], basis.nodes_of(cell)[0], known);
    return known;
  }

  // The nodes of this rank's cells, by the global indices of the vertices that they lie between.
  std::map<std::pair<PetscInt, PetscInt>, PetscInt> node_between;
  for (std::size_t cell = 0; cell < mesh.given_count(); ++cell) {
    const Polytope corners = renumbered(mesh.given(cell), mesh.global_indices());
    const std::vector<PetscInt> nodes = basis.nodes_of(cell);
    const int count = corner_count(corners);
    for (int i = 0; i < count_of(nodes); ++i) {
      const auto [a, b] = i < count ? std::array{i, i} : simplex_edges[i - count];
      node_between.emplace(std::minmax(corners[a], corners[b]), nodes[i]);
    }
  }
  for (int dimension = 0; dimension < basis.nodes_per_cell_size(); ++dimension) {
    for (const PetscInt point : points_of(dm, dimension, mesh)) {
      const Polytope ends =
          renumbered(renumbered(corners_of(dm, point), mesh.places()), mesh.global_indices());
      const auto found = node_between.find(std::minmax(ends[0], ends[dimension]));
      if (found != node_between.end()) section.note(point, found->second, known);
    }
  }
  return known;
}

}  // namespace

FunctionSpace space_of_plex(DM dm, const SpaceOptions& options) {
  const auto mesh = std::make_shared<const Mesh>(dm);
  if (has_vertex_layout(dm)) {
    const Element own = element_at_vertices(dm, chosen_field(options, 1, "field"), *mesh);
    return {dm, make_basis(options.element.value_or(own), mesh)};
  }
  const Section section(dm, options);
  const Element own = element_of(dm, section, *mesh);
  const std::shared_ptr<const Basis> basis = make_basis(options.element.value_or(own), mesh);
  if (!has_same_nodes(own, basis->element())) return {dm, basis};
  return {dm, basis, layout_from(*basis, section.local_entries(), entries_of(dm, section, *basis))};
}

}  // namespace whittle
