// A DMDA's points are the vertices of a mesh of intervals, quadrilaterals or hexahedra. It is built
// here because PETSc 3.18 cannot convert one, and it keeps the DMDA's own partition.
#include <petscdmda.h>

#include "space/layouts/layouts.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

using Index = std::array<PetscInt, 3>;

template <class Visit>
void for_each_index(const Index& first, const Index& last, const Visit& visit) {
  for (Index at = first; at[2] < last[2]; ++at[2]) {
    for (at[1] = first[1]; at[1] < last[1]; ++at[1]) {
      for (at[0] = first[0]; at[0] < last[0]; ++at[0]) visit(at);
    }
  }
}

PetscInt offset_in(const Index& at, const Index& first, const Index& last) {
  return at[0] - first[0] +
         (last[0] - first[0]) * (at[1] - first[1] + (last[1] - first[1]) * (at[2] - first[2]));
}

class Lattice {
 public:
  explicit Lattice(DM dm);

  /// An index one beyond a periodic axis is that of its first point.
  Index wrapped(Index at) const {
    for (int axis = 0; axis < 3; ++axis) at[axis] %= sizes[axis];
    return at;
  }

  PetscInt global_index(const Index& at) const;

  /// Collective.
  std::vector<Point> points_at(const std::vector<Index>& indices) const;

  /// Collective. From the first point of a periodic axis to its image beyond the last.
  Point period(int axis) const;

  int dimension = 0;
  int space_dimension = 0;
  PetscInt components = 0;
  Index sizes{};
  std::array<bool, 3> periodic{};
  Index first{};  ///< Of this rank's points.
  Index last{};

 private:
  DM dm_;
  std::array<std::vector<PetscInt>, 3> starts_;  ///< Of the ranks' slabs along each axis.
  std::vector<Point> own_points_;
  Ownership ownership_;
};

Lattice::Lattice(DM dm) : dm_(dm) {
  PetscInt axes = 0;
  Index slabs{};
  std::array<DMBoundaryType, 3> ends{};
  std::array<const PetscInt*, 3> widths{};
  check(DMDAGetInfo(dm, &axes, &sizes[0], &sizes[1], &sizes[2], &slabs[0], &slabs[1], &slabs[2],
                    &components, nullptr, &ends[0], &ends[1], &ends[2], nullptr));
  check(DMDAGetOwnershipRanges(dm, &widths[0], &widths[1], &widths[2]));
  if (widths[0] == nullptr) throw InputError("the DMDA is not set up; call DMSetUp()");
  check(DMDAGetCorners(dm, &first[0], &first[1], &first[2], &last[0], &last[1], &last[2]));
  dimension = static_cast<int>(axes);
  for (int axis = 0; axis < 3; ++axis) {
    starts_[axis] = {0};
    if (axis >= dimension) {
      first[axis] = 0;
      starts_[axis].push_back(last[axis] = sizes[axis] = 1);
      continue;
    }
    last[axis] += first[axis];
    for (PetscInt slab = 0; slab < slabs[axis]; ++slab)
      starts_[axis].push_back(starts_[axis].back() + widths[axis][slab]);
    periodic[axis] = ends[axis] == DM_BOUNDARY_PERIODIC;
    if (ends[axis] == DM_BOUNDARY_TWIST)
      throw InputError("a DMDA with a twisted boundary cannot have a prior");
    if (sizes[axis] < (periodic[axis] ? 3 : 2))
      throw InputError(
          "a DMDA needs at least 2 points along each axis, and 3 along a periodic one");
  }

  Vec coordinates = nullptr;
  check(DMGetCoordinates(dm, &coordinates));
  if (coordinates == nullptr)
    throw InputError(
        "the DMDA has no coordinates; give it some, as by DMDASetUniformCoordinates()");
  own_points_.resize(offset_in({first[0], first[1], last[2]}, first, last));
  const ReadAccess entries(coordinates);
  space_dimension = static_cast<int>(entries.rows / count_of(own_points_));
  if (space_dimension < dimension || space_dimension > 3)
    throw InputError("the DMDA's coordinates do not fit it");
  for (std::size_t i = 0; i < own_points_.size(); ++i)
    std::copy_n(entries.data + i * space_dimension, space_dimension, own_points_[i].begin());
  ownership_ = {comm_of(dm), count_of(own_points_)};
}

PetscInt Lattice::global_index(const Index& at) const {
  Index slab{};
  Index slabs{};
  Index low{};
  Index high{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto after = std::upper_bound(starts_[axis].begin(), starts_[axis].end(), at[axis]);
    slab[axis] = static_cast<PetscInt>(after - starts_[axis].begin()) - 1;
    slabs[axis] = count_of(starts_[axis]) - 1;
    low[axis] = after[-1];
    high[axis] = after[0];
  }
  return ownership_.first_of(static_cast<int>(offset_in(slab, {}, slabs))) +
         offset_in(at, low, high);
}

std::vector<Point> Lattice::points_at(const std::vector<Index>& indices) const {
  std::vector<PetscInt> wanted(indices.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) wanted[i] = global_index(wrapped(indices[i]));
  return VectorLayout(comm_of(dm_), count_of(own_points_), wanted).to_entries(own_points_, Point{});
}

Point Lattice::period(int axis) const {
  std::vector<Index> ends(4, Index{});
  ends[1][axis] = 1;
  ends[2][axis] = sizes[axis] - 2;
  ends[3][axis] = sizes[axis] - 1;
  const std::vector<Point> line = points_at(ends);
  const Point first_step = line[1] - line[0];
  const Point last_step = line[3] - line[2];
  // On a ring, the first point lies ahead of the last, and needs no image.
  if (dot(line[0] - line[3], last_step) > -1e-9 * dot(last_step, last_step)) return {};

  const Point span = line[3] - line[0];
  const Point result = span + 0.5 * (first_step + last_step);
  const double* lengths = nullptr;
  check(DMGetPeriodicity(dm_, nullptr, nullptr, &lengths));
  if (lengths != nullptr) {
    // A later PETSc's DMDASetUniformCoordinates() gives a period, which stays when the points move.
    constexpr double sudden = 4;
    const auto [shorter, longer] = std::minmax({norm(first_step), norm(last_step)});
    const double closing_step = lengths[axis] - norm(span);
    if (closing_step > shorter / sudden && closing_step < sudden * longer)
      return lengths[axis] * unit(span);
  }
  if (norm(first_step - last_step) > 1e-6 * norm(last_step)) {
    warn(comm_of(dm_),
         "the DMDA's coordinates do not say how long its period is, so it is taken as " +
             to_text(norm(result)) + "; DMSetPeriodicity() gives it");
  }
  return result;
}

std::shared_ptr<const Mesh> mesh_of(MPI_Comm comm, const Lattice& lattice) {
  // Each point owns the cell that starts at it, so a rank needs one more layer of points.
  Index end = lattice.last;
  Index cells_end = lattice.last;
  std::array<Point, 3> periods{};
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    if (lattice.periodic[axis] || lattice.last[axis] < lattice.sizes[axis]) ++end[axis];
    cells_end[axis] = end[axis] - 1;
    if (lattice.periodic[axis]) periods[axis] = lattice.period(axis);
  }
  std::vector<Index> indices;
  for_each_index(lattice.first, end, [&](const Index& at) { indices.push_back(at); });

  MeshData piece{
      {lattice.dimension, lattice.space_dimension, lattice.points_at(indices), {}}, {}, {}};
  std::vector<PetscInt> unknowns;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    bool is_own = true;
    for (int axis = 0; axis < 3; ++axis) {
      is_own = is_own && indices[i][axis] < lattice.last[axis];
      if (indices[i][axis] == lattice.sizes[axis])
        piece.points[i] = piece.points[i] + periods[axis];
    }
    const Index at = lattice.wrapped(indices[i]);
    unknowns.push_back(is_own ? lattice.global_index(at) : -(lattice.global_index(at) + 1));
    const std::int64_t order = offset_in(at, {}, lattice.sizes);
    piece.names.push_back({order, order + 1});
  }

  constexpr std::array<Index, 8> steps{
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
  std::vector<Polytope> cells;
  for_each_index(lattice.first, cells_end, [&](const Index& at) {
    Polytope& cell = cells.emplace_back(as_polytope(no_corners));
    for (int corner = 0; corner < 1 << lattice.dimension; ++corner) {
      const Index& step = steps[corner];
      cell[corner] =
          offset_in({at[0] + step[0], at[1] + step[1], at[2] + step[2]}, lattice.first, end);
    }
  });
  piece.set_given(std::move(cells));
  return std::make_shared<Mesh>(comm, std::move(piece), unknowns);
}

}  // namespace

FunctionSpace space_of_dmda(DM dm, const SpaceOptions& options) {
  const Lattice lattice(dm);
  const PetscInt component = chosen_field(options, lattice.components, "component");
  const std::shared_ptr<const Basis> basis =
      make_basis(options.element.value_or(Element::q1), mesh_of(comm_of(dm), lattice));
  if (!has_same_nodes(Element::q1, basis->element())) return {nullptr, basis};
  const std::vector<PetscInt> points = global_indices(comm_of(dm), basis->size());
  std::vector<PetscInt> nodes(points.size() * lattice.components, VectorLayout::none);
  for (std::size_t i = 0; i < points.size(); ++i)
    nodes[i * lattice.components + component] = points[i];
  return {nullptr, basis, std::make_shared<VectorLayout>(comm_of(dm), basis->size(), nodes)};
}

}  // namespace whittle
