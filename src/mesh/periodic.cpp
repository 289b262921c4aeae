#include "mesh/periodic.hpp"

#include <petscdmplex.h>

#include <map>
#include <set>

#include "mesh/names.hpp"
#include "mesh/plex_reading.hpp"
#include "petsc/objects.hpp"
#include "petsc/versions.hpp"

namespace whittle {
namespace {

struct Original {
  std::int64_t order;
  PetscSFNode place;
};

/// This rank's distinct moves from an original to its image, up to a few.
std::vector<Point> image_shifts(const Mesh& mesh) {
  constexpr std::size_t most = 40;
  const std::vector<Point> originals =
      mesh.with_copies(std::vector(mesh.points.begin(), mesh.points.begin() + mesh.owned_count()));
  const double tolerance = 1e-7 * mesh.box().diagonal();
  std::vector<Point> shifts;
  for (std::size_t vertex = mesh.owned_count(); vertex < originals.size() && shifts.size() < most;
       ++vertex) {
    const Point shift = mesh.points[vertex] - originals[vertex];
    const auto same = [&](const Point& other) { return norm(shift - other) < tolerance; };
    if (!same({}) && std::none_of(shifts.begin(), shifts.end(), same)) shifts.push_back(shift);
  }
  return shifts;
}

}  // namespace

void join_periodic_vertices(DM dm, const std::vector<PeriodicPair>& pairs) {
  if (pairs.empty()) return;
  MPI_Comm comm = comm_of(dm);
  const std::vector<VertexName> names = attached_names(dm);
  const std::vector<PetscInt> unknowns = vertex_unknowns(dm);
  PetscInt first = 0;
  check(DMPlexGetDepthStratum(dm, 0, &first, nullptr));

  std::map<std::int64_t, std::int64_t> original_of;
  std::set<std::int64_t> wanted;
  for (const auto& [image, original] : pairs) wanted.insert(original_of[image] = original);
  std::vector<Original> own;
  for (PetscInt vertex = 0; vertex < count_of(names); ++vertex) {
    if (unknowns[vertex] >= 0 && wanted.count(names[vertex].order) > 0)
      own.push_back({names[vertex].order, {rank_of(comm), first + vertex}});
  }
  std::map<std::int64_t, PetscSFNode> place_of;
  for (const Original& original : gather_to_all(comm, own))
    place_of[original.order] = original.place;

  PetscSF sharing = nullptr;
  PetscInt count = 0;
  const PetscInt* points = nullptr;
  const PetscSFNode* owners = nullptr;
  check(DMGetPointSF(dm, &sharing));
  check(PetscSFGetGraph(sharing, nullptr, &count, &points, &owners));
  std::map<PetscInt, PetscSFNode> links;
  for (PetscInt i = 0; i < count; ++i) links[points != nullptr ? points[i] : i] = owners[i];
  for (PetscInt vertex = 0; vertex < count_of(names); ++vertex) {
    const auto image = original_of.find(names[vertex].order);
    if (image != original_of.end()) links[first + vertex] = place_of.at(image->second);
  }
  std::vector<PetscInt> leaves;
  std::vector<PetscSFNode> roots;
  for (const auto& [leaf, root] : links) {
    leaves.push_back(leaf);
    roots.push_back(root);
  }

  PetscInt chart = 0;
  PetscSection local = nullptr;
  Handle<PetscSF> joined;
  Handle<PetscSection> global;
  check(DMPlexGetChart(dm, nullptr, &chart));
  check(DMGetLocalSection(dm, &local));
  check(PetscSFCreate(comm, joined.put()));
  check(PetscSFSetGraph(joined, chart, count_of(leaves), leaves.data(), PETSC_COPY_VALUES,
                        roots.data(), PETSC_COPY_VALUES));
  check(create_global_section(local, joined, global.put()));
  check(DMSetGlobalSection(dm, global));
}

bool is_periodic(const Mesh& mesh) {
  return any_rank(mesh.comm(), !image_shifts(mesh).empty());
}

std::vector<Point> periods_of(const Mesh& mesh) {
  std::vector<Point> shifts = gather_to_all(mesh.comm(), image_shifts(mesh));
  std::sort(shifts.begin(), shifts.end(),
            [](const Point& a, const Point& b) { return norm(a) < norm(b); });
  std::vector<Point> periods;
  std::vector<Point> directions;
  for (const Point& shift : shifts) {
    Point rest = shift;
    for (const Point& direction : directions) rest = rest - dot(rest, direction) * direction;
    if (norm(rest) > 1e-5 * norm(shift)) {
      periods.push_back(shift);
      directions.push_back(unit(rest));
    }
  }
  // Under translations every shift is a sum of the periods, each taken at most once either way.
  for (const Point& shift : shifts) {
    bool found = false;
    for (int choice = 0; choice < 27; ++choice) {
      Point rest = shift;
      for (int i = 0, digits = choice; i < count_of(periods); ++i, digits /= 3)
        rest = rest + (digits % 3 - 1) * periods[i];
      found = found || norm(rest) < 1e-5 * norm(shift);
    }
    if (!found) return {};
  }
  return periods;
}

}  // namespace whittle
