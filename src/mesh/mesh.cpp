#include "mesh/mesh.hpp"

#include "mesh/names.hpp"
#include "mesh/periodic.hpp"
#include "mesh/plex_reading.hpp"
#include "mesh/polytopes.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

template <class Record>
void permute(std::vector<Record>& records, const std::vector<PetscInt>& new_index) {
  std::vector<Record> result(records.size());
  for (std::size_t i = 0; i < records.size(); ++i) result[new_index[i]] = records[i];
  records = std::move(result);
}

/// Whether a corner of the cell is one unknown with another at the same place.
bool is_pinched(const Mesh& mesh, const Polytope& cell, PetscInt corner) {
  return std::any_of(cell.begin(), cell.end(), [&](PetscInt other) {
    return other != no_vertex && other != corner &&
           mesh.global_indices()[other] == mesh.global_indices()[corner] &&
           mesh.points[other] == mesh.points[corner];
  });
}

/// Collective. For each vertex, 1 if it is an end of a collapsed edge, and otherwise 0.
std::vector<double> pinched_vertices(const Mesh& mesh) {
  std::vector<double> pinched(mesh.points.size(), 0);
  for (const Polytope& cell : mesh.polytopes) {
    for (const PetscInt corner : cell) {
      // At least one end is a copy.
      if (corner >= mesh.owned_count() && is_pinched(mesh, cell, corner)) pinched[corner] = 1;
    }
  }
  return mesh.with_copies(mesh.combined(pinched, MPI_MAX));
}

/// By position, so that the cells of a grid are all cut alike, across a periodic seam too. Sides
/// that are joined by a rotation agree only on their originals' positions. Pinched vertices come
/// last, since a cut between two of them would leave part of a cell with no thickness.
std::vector<double> cutting_keys(const Mesh& mesh) {
  std::vector<double> keys = pinched_vertices(mesh);
  const double beyond_all = 2 * sort_position(mesh.box().extent());
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i] = keys[i] * beyond_all + sort_position(mesh.points[i] - mesh.box().low);
  if (!is_periodic(mesh) || !periods_of(mesh).empty()) return keys;
  keys.resize(mesh.owned_count());
  return mesh.with_copies(keys);
}

void require_sound_cells(const MeshData& mesh) {
  // A cell this flat has a stiffness that swamps the others' in double precision.
  constexpr double flattest = 1e-12;
  for (const Corners& cell : mesh.cells) {
    const Simplex simplex = mesh.simplex(cell);
    const double edge = simplex.longest_edge();
    double least = flattest;
    for (int i = 0; i < mesh.dimension; ++i) least *= edge;
    if (simplex.measure() > least) continue;
    std::string nodes;
    for (int corner = 0; corner < mesh.corners_per_cell(); ++corner) {
      nodes += (corner > 0 ? ", " : "") + std::to_string(mesh.names[cell[corner]].tag);
    }
    throw InputError("the mesh has a degenerate cell, with nodes " + nodes + " near " +
                     to_text(simplex.centroid(), mesh.space_dimension) + ": it has no " +
                     std::array{"length", "area", "volume"}[mesh.dimension - 1] +
                     "; remove it or mesh again");
  }
}

}  // namespace

Mesh::Mesh(DM dm) : comm_(comm_of(dm)) {
  PlexPiece piece = read_plex(dm);
  std::vector<PetscInt> unknowns = vertex_unknowns(dm);
  for (const PetscInt original : piece.originals)
    unknowns.push_back(std::min(unknowns[original], -(unknowns[original] + 1)));
  static_cast<MeshData&>(*this) = std::move(static_cast<MeshData&>(piece));
  set_up(unknowns);
}

Mesh::Mesh(MPI_Comm comm, MeshData piece, const std::vector<PetscInt>& unknowns)
    : MeshData(std::move(piece)), comm_(comm) {
  set_up(unknowns);
}

void Mesh::set_up(const std::vector<PetscInt>& unknowns) {
  names.resize(points.size());
  number_vertices(unknowns);
  measure();
  name_vertices();
  const std::vector<double> keys =
      any_rank(comm_, !polytopes.empty()) ? cutting_keys(*this) : std::vector<double>();
  collectively(comm_, [&] {
    split_cells(*this, keys, [&](const Corners& simplex) {
      return std::any_of(simplex.begin(), simplex.end(), [&](PetscInt corner) {
        return is_pinched(*this, as_polytope(simplex), corner);
      });
    });
    require_sound_cells(*this);
  });
}

void Mesh::number_vertices(const std::vector<PetscInt>& unknowns) {
  owned_count_ = static_cast<PetscInt>(
      std::count_if(unknowns.begin(), unknowns.end(), [](PetscInt entry) { return entry >= 0; }));
  ownership_ = gather_to_all(comm_, std::vector{owned_count_});
  ownership_.insert(ownership_.begin(), 0);
  std::partial_sum(ownership_.begin(), ownership_.end(), ownership_.begin());

  const PetscInt first_owned = ownership_[rank_of(comm_)];
  std::vector<PetscSFNode> originals;
  places_.clear();
  for (const PetscInt entry : unknowns) {
    global_indices_.push_back(entry >= 0 ? entry : -(entry + 1));
    places_.push_back(entry >= 0 ? entry - first_owned : owned_count_ + count_of(originals));
    if (entry >= 0) continue;
    const int owner = owner_of(global_indices_.back());
    originals.push_back({owner, global_indices_.back() - ownership_[owner]});
  }
  permute(global_indices_, places_);
  permute(points, places_);
  permute(names, places_);
  renumber_cells(places_);

  check(PetscSFCreate(comm_, copies_.put()));
  check(PetscSFSetGraph(copies_, owned_count_, count_of(originals), nullptr, PETSC_COPY_VALUES,
                        originals.data(), PETSC_COPY_VALUES));
}

void Mesh::measure() {
  total_cells_ = reduce(comm_, static_cast<std::int64_t>(given_count()), MPI_SUM);
  if (total_cells_ == 0) throw InputError("the mesh has no cells");
  const bool finite = std::all_of(points.begin(), points.end(),
                                  [](const Point& point) { return std::isfinite(norm(point)); });
  if (any_rank(comm_, !finite)) throw InputError("the mesh has a coordinate that is not finite");
  box_ = whole_box(comm_, bounding_box());
}

void Mesh::name_vertices() {
  const auto blank = [](const VertexName& name) { return name.order < 0; };
  if (!any_rank(comm_, std::any_of(names.begin(), names.end(), blank))) return;

  std::vector<double> furthest_cell(points.size(), -1);
  for (std::size_t index = 0; index < given_count(); ++index) {
    const Polytope cell = given(index);
    const double position = sort_position(centroid(cell) - box_.low);
    for (int corner = 0; corner < corner_count(cell); ++corner) {
      furthest_cell[cell[corner]] = std::max(furthest_cell[cell[corner]], position);
    }
  }
  furthest_cell = combined(furthest_cell, MPI_MAX);
  if (any_rank(comm_, std::count(furthest_cell.begin(), furthest_cell.end(), -1.0) > 0)) {
    throw InputError(
        "the DMPlex has vertices that no cell uses; whittle::load_mesh() reads files without them");
  }
  // The cells tell apart vertices at one place, as on the two sides of a crack.
  std::vector<SortKey> keys(owned_count_);
  for (PetscInt vertex = 0; vertex < owned_count_; ++vertex) {
    keys[vertex] = {sort_position(points[vertex] - box_.low), furthest_cell[vertex]};
  }
  names.resize(owned_count_);
  complete_names(comm_, keys, names);
  names = with_copies(names);
}

int Mesh::owner_of(PetscInt global_index) const {
  const auto after = std::upper_bound(ownership_.begin(), ownership_.end(), global_index);
  return static_cast<int>(after - ownership_.begin()) - 1;
}

std::vector<double> Mesh::combined(std::vector<double> values, MPI_Op operation) const {
  const std::vector<double> copies(values.begin() + owned_count_, values.end());
  values.resize(owned_count_);
  check(PetscSFReduceBegin(copies_, MPI_DOUBLE, copies.data(), values.data(), operation));
  check(PetscSFReduceEnd(copies_, MPI_DOUBLE, copies.data(), values.data(), operation));
  return values;
}

}  // namespace whittle
