#include "mesh/labels.hpp"

#include <petscdmplex.h>

#include <map>
#include <set>
#include <unordered_map>

#include "mesh/plex_reading.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr int cell_height = 0;
constexpr int facet_height = 1;

const char* numbered_label(int height) {
  return height == cell_height ? "Cell Sets" : "Face Sets";
}

bool is_internal(const std::string& name) {
  const std::set<std::string> internal{"depth",     "celltype",    "Cell Sets", "Face Sets",
                                       "Edge Sets", "Vertex Sets", "ghost",     "vtk"};
  return internal.count(name) > 0;
}

std::pair<PetscInt, PetscInt> points_at(DM dm, int height) {
  PetscInt dimension = 0;
  PetscInt depth = 0;
  std::pair<PetscInt, PetscInt> range;
  check(DMGetDimension(dm, &dimension));
  check(DMPlexGetDepth(dm, &depth));
  if (depth == dimension || (depth > 0 && height == cell_height)) {
    check(DMPlexGetHeightStratum(dm, height, &range.first, &range.second));
  }
  return range;
}

/// This rank's points of one height, under each name and number.
std::map<std::string, std::vector<PetscInt>> sets_at(DM dm, int height) {
  const auto [first, last] = points_at(dm, height);
  std::map<std::string, std::vector<PetscInt>> sets;
  PetscInt count = 0;
  check(DMGetNumLabels(dm, &count));
  for (PetscInt index = 0; index < count; ++index) {
    const char* name = nullptr;
    check(DMGetLabelName(dm, index, &name));
    const bool numbered = name == std::string(numbered_label(height));
    if (!numbered && is_internal(name)) continue;
    Handle<IS> values;
    check(DMGetLabelIdIS(dm, name, values.put()));
    for (const PetscInt value : indices_of(values)) {
      Handle<IS> points;
      check(DMGetStratumIS(dm, name, value, points.put()));
      if (points.get() == nullptr) continue;
      for (const PetscInt point : indices_of(points)) {
        if (point < first || point >= last) continue;
        sets[numbered ? std::to_string(value) : name].push_back(point);
      }
    }
  }
  return sets;
}

std::vector<PetscInt> points_labelled(DM dm, int height, const std::string& label) {
  std::map<std::string, std::vector<PetscInt>> sets = sets_at(dm, height);
  if (any_rank(comm_of(dm), sets.count(label) > 0)) return sets[label];

  std::string lines;
  for (const auto& set : sets) lines += quote(set.first) + '\n';
  const std::vector<char> all = gather_to_all(comm_of(dm), std::vector(lines.begin(), lines.end()));
  const std::vector<std::string> names = split({all.data(), all.size()}, '\n');
  std::set<std::string> known(names.begin(), names.end());
  known.erase("");
  const std::string kind = height == cell_height ? "cell" : "boundary";
  throw InputError("the mesh has no " + kind + " label " + quote(label) + "; " +
                   (known.empty() ? "it has no " + kind + " labels at all"
                                  : "it has " + join({known.begin(), known.end()}, ", ")));
}

/// Collective.
void require_a_member(const Mesh& mesh, const std::vector<bool>& members, const std::string& label,
                      const std::string& complaint) {
  if (!any_rank(mesh.comm(), std::count(members.begin(), members.end(), true) > 0))
    throw InputError("the label " + quote(label) + " " + complaint);
}

/// The point of the DM that has exactly these vertices, if it is on this rank.
std::optional<PetscInt> point_with(DM dm, const std::vector<PetscInt>& vertices) {
  if (vertices.size() == 1) return vertices.front();
  PetscInt count = 0;
  const PetscInt* points = nullptr;
  check(DMPlexGetFullJoin(dm, count_of(vertices), vertices.data(), &count, &points));
  const std::optional<PetscInt> point = count == 1 ? std::optional(points[0]) : std::nullopt;
  check(DMPlexRestoreJoin(dm, count_of(vertices), vertices.data(), &count, &points));
  return point;
}

}  // namespace

void add_labels(DM dm, const MeshData& piece) {
  if (piece.groups.empty()) return;
  PetscInt next = 0;
  check(DMPlexGetDepthStratum(dm, 0, &next, nullptr));
  std::unordered_map<std::int64_t, PetscInt> point_of;
  for (const VertexName& name : piece.names) point_of[name.order] = next++;

  for (const Group& group : piece.groups) {
    std::vector<std::string> labels{numbered_label(piece.dimension - group.dimension)};
    if (!group.name.empty() && !is_internal(group.name)) labels.push_back(group.name);
    for (const std::string& label : labels) check(DMCreateLabel(dm, label.c_str()));
    for (const Polytope& member : group.members) {
      std::vector<PetscInt> vertices;
      for (const PetscInt order : member) {
        if (point_of.count(order) > 0) vertices.push_back(point_of[order]);
      }
      if (count_of(vertices) != corner_count(member)) continue;
      const std::optional<PetscInt> point = point_with(dm, vertices);
      if (!point) continue;
      for (const std::string& label : labels) {
        check(DMSetLabelValue(dm, label.c_str(), *point, group.number));
      }
    }
  }
}

std::vector<Group> groups_of(DM dm) {
  PetscInt dimension = 0;
  check(DMGetDimension(dm, &dimension));
  std::vector<Group> groups;
  for (const int height : {cell_height, facet_height}) {
    const auto sets = sets_at(dm, height);
    for (const auto& [label, points] : sets) {
      const std::optional<int> number = parse_number<int>(label);
      if (!number) continue;
      Group& group =
          groups.emplace_back(Group{"", *number, static_cast<int>(dimension) - height, {}});
      for (const auto& [name, others] : sets) {
        if (others == points && !parse_number<int>(name)) group.name = name;
      }
    }
  }
  return groups;
}

std::vector<Polytope> members_of(DM dm, const Mesh& mesh, const Group& group) {
  const int height = mesh.dimension - group.dimension;
  auto sets = sets_at(dm, height);
  std::vector<Polytope> members;
  for (const PetscInt point : sets[std::to_string(group.number)]) {
    members.push_back(height == cell_height ? mesh.given(point)
                                            : renumbered(corners_of(dm, point), mesh.places()));
  }
  return members;
}

std::vector<bool> cells_labelled(DM dm, const Mesh& mesh, const std::string& label) {
  std::vector<bool> by_point(points_at(dm, cell_height).second, false);
  for (const PetscInt point : points_labelled(dm, cell_height, label)) by_point[point] = true;
  const std::vector<PetscInt> points = owned_cells(dm);
  std::vector<bool> result(mesh.cells.size());
  for (std::size_t cell = 0; cell < result.size(); ++cell)
    result[cell] = by_point[points[mesh.parent_of(cell)]];
  require_a_member(mesh, result, label, "has only ghost cells");
  return result;
}

std::vector<bool> facets_labelled(DM dm, const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                  const std::string& label) {
  std::set<Corners> members;
  for (const PetscInt point : points_labelled(dm, facet_height, label)) {
    const Polytope face =
        renumbered(renumbered(corners_of(dm, point), mesh.places()), mesh.global_indices());
    const Corners corners{face[0], face[1], face[2], face[3]};
    // Either diagonal may have cut a quadrilateral.
    for (int left_out = corner_count(corners) == 4 ? 0 : 3; left_out < 4; ++left_out)
      members.insert(sorted(facet_opposite(corners, left_out)));
  }
  std::vector<bool> result(facets.size());
  for (std::size_t i = 0; i < facets.size(); ++i) {
    result[i] = members.count(sorted(renumbered(facets[i].corners, mesh.global_indices()))) > 0;
  }
  require_a_member(mesh, result, label, "matches no part of the boundary: it lies inside the mesh");
  return result;
}

}  // namespace whittle
