#include "io/formats/mesh_builder.hpp"

#include "io/mending.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// Gmsh 2 writes a cell once for each group that it is in, and pieces may overlap.
void drop_repeats(std::vector<Polytope>& cells) {
  std::vector<std::pair<Polytope, std::size_t>> keys(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) keys[i] = {sorted(cells[i]), i};
  std::sort(keys.begin(), keys.end());
  for (std::size_t i = 1; i < keys.size(); ++i) {
    if (keys[i].first == keys[i - 1].first) cells[keys[i].second][0] = no_vertex;
  }
  cells.erase(std::remove_if(cells.begin(), cells.end(),
                             [](const Polytope& cell) { return cell[0] == no_vertex; }),
              cells.end());
}

}  // namespace

MeshBuilder::MeshBuilder(std::string source, Fail fail)
    : source_(std::move(source)), fail_(std::move(fail)) {}

void MeshBuilder::fail(const std::string& cause) const {
  if (fail_) fail_(cause);
  throw InputError(source_ + ": " + cause);
}

PetscInt MeshBuilder::find(std::int64_t tag) const {
  if (mesh_.names.empty()) return no_vertex;
  const std::uint64_t index =
      static_cast<std::uint64_t>(tag) - static_cast<std::uint64_t>(mesh_.names[0].tag);
  if (index < mesh_.names.size() && mesh_.names[index].tag == tag)
    return static_cast<PetscInt>(index);
  const auto found = irregular_tags_.find(tag);
  return found != irregular_tags_.end() ? found->second : no_vertex;
}

PetscInt MeshBuilder::node(std::int64_t tag) const {
  const PetscInt index = find(tag);
  if (index == no_vertex)
    fail("node " + std::to_string(tag) + " is used, but is not among the nodes");
  return index;
}

void MeshBuilder::add_node(std::int64_t tag, const Point& point) {
  if (!std::isfinite(norm(point)))
    fail("node " + std::to_string(tag) + " has a coordinate that is not finite");
  if (find(tag) != no_vertex) fail("node " + std::to_string(tag) + " is repeated");
  const PetscInt index = count_of(mesh_.points);
  mesh_.points.push_back(point);
  mesh_.names.push_back({index, tag});
  if (find(tag) == no_vertex) irregular_tags_[tag] = index;
}

void MeshBuilder::add_element(const ElementType& type, const std::int64_t* tags,
                              const std::vector<int>& groups) {
  Polytope corners = as_polytope(no_corners);
  for (int i = 0; i < type.corners; ++i) {
    corners[i] = node(tags[i]);
    // Other shapes repeat a node where they pinch out.
    if (type.corners > type.dimension + 1 ||
        std::count(corners.begin(), corners.begin() + i, corners[i]) == 0)
      continue;
    if (type.dimension == 1) return;  // The side of a quadrilateral that does so.
    fail("an element is degenerate: it has node " + std::to_string(tags[i]) + " twice");
  }
  has_curved_cells_ = has_curved_cells_ || type.nodes > type.corners;
  elements_[type.dimension].push_back(corners);
  for (const int number : groups) groups_[{type.dimension, number}].members.push_back(corners);
}

void MeshBuilder::name_group(int dimension, int number, std::string name) {
  groups_[{dimension, number}].name = std::move(name);
}

void MeshBuilder::identify(std::int64_t first, std::int64_t second) {
  // Gmsh lists pairs of nodes that it has not saved.
  if (find(first) != no_vertex && find(second) != no_vertex)
    mesh_.periodic.push_back({find(first), find(second)});
}

MeshData MeshBuilder::build() && {
  mesh_.dimension = 3;
  while (mesh_.dimension > 0 && elements_[mesh_.dimension].empty()) --mesh_.dimension;
  if (mesh_.dimension == 0)
    throw InputError(source_ +
                     " has no cells (in Gmsh, put them in a physical group or use -save_all)");
  if (has_curved_cells_)
    notify(PETSC_COMM_SELF, source_ + " has higher-order cells; their corners are used");
  drop_repeats(elements_[mesh_.dimension]);
  mesh_.set_given(std::move(elements_[mesh_.dimension]));
  for (auto& [key, group] : groups_) {
    std::tie(group.dimension, group.number) = key;
    const bool cells_or_facets =
        group.dimension == mesh_.dimension || group.dimension == mesh_.dimension - 1;
    if (cells_or_facets && group.number >= 0 && !group.members.empty())
      mesh_.groups.push_back(std::move(group));
  }
  drop_unused_vertices(mesh_);
  if (in_pieces_ || shares_no_vertex(PETSC_COMM_SELF, mesh_)) {
    merge_vertices(mesh_,
                   source_ + (in_pieces_ ? " is in pieces" : " gives each cell its own vertices"));
    std::vector<Polytope> cells = mesh_.all_given();
    drop_repeats(cells);
    mesh_.set_given(std::move(cells));
  }
  mend_pinch_outs(mesh_, source_);
  drop_flat_axes(mesh_, mesh_.bounding_box());
  return std::move(mesh_);
}

}  // namespace whittle
