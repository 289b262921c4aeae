#include "mesh/cells.hpp"

namespace whittle {

std::vector<Polytope> Cells::all_given() const {
  std::vector<Polytope> result(given_count());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = given(i);
  return result;
}

void Cells::set_given(std::vector<Polytope> given_cells) {
  cells.clear();
  parents.clear();
  polytopes = std::move(given_cells);
  const auto is_simplex = [&](const Polytope& cell) {
    return cell[corners_per_cell()] == no_vertex;
  };
  if (!std::all_of(polytopes.begin(), polytopes.end(), is_simplex)) return;
  cells.reserve(polytopes.size());
  for (const Polytope& cell : polytopes) cells.push_back({cell[0], cell[1], cell[2], cell[3]});
  polytopes = std::vector<Polytope>();
}

void Cells::renumber_cells(const std::vector<PetscInt>& new_index) {
  for (Corners& cell : cells) cell = renumbered(cell, new_index);
  for (Polytope& cell : polytopes) cell = renumbered(cell, new_index);
}

Point Cells::centroid(const Polytope& cell) const {
  const int count = corner_count(cell);
  Point sum{};
  for (int corner = 1; corner < count; ++corner)
    sum = sum + (points[cell[corner]] - points[cell[0]]);
  return points[cell[0]] + (1.0 / count) * sum;
}

Box Cells::bounding_box() const {
  Box box;
  for (const Point& point : points) box.include(point);
  return box;
}

}  // namespace whittle
