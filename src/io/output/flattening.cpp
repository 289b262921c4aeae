#include "io/output/flattening.hpp"

#include <map>

#include "petsc/objects.hpp"

namespace whittle {

FlatMesh flattened(const MeshData& mesh, const Longitudes& longitudes, bool cut) {
  FlatMesh flat{mesh, std::vector<PetscInt>(mesh.points.size())};
  std::iota(flat.vertices.begin(), flat.vertices.end(), 0);
  flat.space_dimension = 2;
  for (Point& point : flat.points) point = longitudes.of(point);
  if (!cut) return flat;

  std::map<std::pair<PetscInt, double>, PetscInt> images;
  const auto image_of = [&](PetscInt vertex, double longitude) {
    if (longitude == flat.points[vertex][0]) return vertex;
    const auto [entry, is_new] =
        images.emplace(std::pair(vertex, longitude), count_of(flat.points));
    if (is_new) {
      flat.points.push_back({longitude, flat.points[vertex][1], 0});
      flat.names.push_back(mesh.names[vertex]);
      flat.vertices.push_back(vertex);
    }
    return entry->second;
  };
  std::vector<Polytope> cells = mesh.all_given();
  for (Polytope& cell : cells) {
    const double middle = longitudes.of(mesh.centroid(cell))[0];
    for (int i = 0; i < corner_count(cell); ++i) {
      const Point corner = flat.points[cell[i]];
      const double turns = std::round((middle - corner[0]) / 360);
      cell[i] = image_of(cell[i], is_pole(corner) ? middle : corner[0] + 360 * turns);
    }
  }
  flat.set_given(std::move(cells));
  return flat;
}

}  // namespace whittle
