#include "fem/interpolation.hpp"

#include "petsc/objects.hpp"

namespace whittle {

Handle<Mat> interpolation_matrix(const Mesh& mesh, const std::vector<Location>& locations) {
  const int corners = mesh.corners_per_cell();
  Handle<Mat> matrix;
  check(MatCreateAIJ(mesh.comm(), PETSC_DECIDE, mesh.owned_count(), count_of(locations),
                     PETSC_DETERMINE, corners, nullptr, corners, nullptr, matrix.put()));
  const int rank = rank_of(mesh.comm());
  for (PetscInt row = 0; row < count_of(locations); ++row) {
    if (locations[row].rank != rank) continue;
    const Corners columns = renumbered(mesh.cells[locations[row].cell], mesh.global_indices());
    check(MatSetValues(matrix, 1, &row, corners, columns.data(), locations[row].weights.data(),
                       ADD_VALUES));
  }
  finish_assembly(matrix);
  return matrix;
}

std::vector<Location> locate_inside(const Mesh& mesh, const std::vector<Point>& points) {
  std::vector<Location> locations = locate(mesh, points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (locations[i].rank != Location::outside) continue;
    const int dimension = mesh.space_dimension;
    throw InputError("the point " + to_text(points[i], dimension) +
                     " is outside the mesh, whose bounding box runs from " +
                     to_text(mesh.box().low, dimension) + " to " +
                     to_text(mesh.box().high, dimension));
  }
  return locations;
}

}  // namespace whittle
