#include "io/mesh_builder.hpp"

#include <numeric>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// Gmsh 2 writes a cell once for each group that it is in.
void drop_repeats(std::vector<Corners>& cells) {
  std::vector<std::pair<Corners, std::size_t>> keys(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) keys[i] = {sorted(cells[i]), i};
  std::sort(keys.begin(), keys.end());
  for (std::size_t i = 1; i < keys.size(); ++i) {
    if (keys[i].first == keys[i - 1].first) cells[keys[i].second] = no_corners;
  }
  cells.erase(std::remove(cells.begin(), cells.end(), no_corners), cells.end());
}

/// Drops the last coordinates if they are the same everywhere, but for rounding.
void set_space_dimension(MeshData& mesh) {
  const Box box = mesh.bounding_box();
  mesh.space_dimension = 3;
  while (mesh.space_dimension > mesh.dimension &&
         box.extent()[mesh.space_dimension - 1] <= 1e-12 * box.diagonal()) {
    --mesh.space_dimension;
  }
  for (Point& point : mesh.points) std::fill(point.begin() + mesh.space_dimension, point.end(), 0);
}

}  // namespace

bool MeshBuilder::add_node(std::int64_t tag, const Point& point) {
  if (node(tag) != no_vertex) return false;
  const PetscInt index = count_of(mesh_.points);
  if (tag != index + 1) irregular_tags_[tag] = index;
  mesh_.points.push_back(point);
  mesh_.names.push_back({index, tag});
  return true;
}

PetscInt MeshBuilder::node(std::int64_t tag) const {
  if (tag >= 1 && tag <= count_of(mesh_.names) && mesh_.names[tag - 1].tag == tag) {
    return static_cast<PetscInt>(tag - 1);
  }
  const auto found = irregular_tags_.find(tag);
  return found != irregular_tags_.end() ? found->second : no_vertex;
}

void MeshBuilder::add_simplex(int dimension, const Corners& corners,
                              const std::vector<int>& groups) {
  simplices_[dimension].push_back(corners);
  for (const int number : groups) groups_[{dimension, number}].members.push_back(corners);
}

void MeshBuilder::name_group(int dimension, int number, std::string name) {
  groups_[{dimension, number}].name = std::move(name);
}

int MeshBuilder::dimension() const {
  int highest = 3;
  while (highest > 0 && simplices_[highest].empty()) --highest;
  return highest;
}

MeshData MeshBuilder::build() && {
  mesh_.dimension = dimension();
  mesh_.cells = std::move(simplices_[mesh_.dimension]);
  drop_repeats(mesh_.cells);
  for (auto& [key, group] : groups_) {
    std::tie(group.dimension, group.number) = key;
    const bool cells_or_facets =
        group.dimension == mesh_.dimension || group.dimension == mesh_.dimension - 1;
    if (cells_or_facets && group.number > 0) mesh_.groups.push_back(std::move(group));
  }
  drop_unused_vertices(mesh_);
  set_space_dimension(mesh_);
  return std::move(mesh_);
}

}  // namespace whittle
