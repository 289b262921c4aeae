#include "algebra/products.hpp"
#include "infer/checked_observations.hpp"
#include "mesh/labels.hpp"
#include "petsc/objects.hpp"
#include "space/interpolation.hpp"

namespace whittle {

Handle<Mat> point_values(DM dm, const std::vector<Point>& points) {
  for (const Point& point : points) require_sign(norm(point), Sign::any, "a point");
  const Mesh mesh(dm);
  return interpolation_matrix(mesh, locate_inside(mesh, points));
}

Handle<Mat> interpolation(DM from, DM to) {
  const Mesh source(from);
  const Mesh target(to);
  const std::vector<Point> owned(target.points.begin(),
                                 target.points.begin() + target.owned_count());
  return interpolation_matrix(source, locate_inside(source, gather_to_all(source.comm(), owned)),
                              count_of(owned));
}

std::vector<double> observe(Mat map, Vec field) {
  return observed(map, ReadAccess(field)).entries();
}

Handle<Mat> region_averages(DM dm, const std::vector<std::string>& labels) {
  const Mesh mesh(dm);
  MatrixEntries entries;
  for (PetscInt row = 0; row < count_of(labels); ++row) {
    const std::vector<bool> inside = cells_labelled(dm, mesh, labels[row]);
    std::vector<double> weights(mesh.points.size(), 0.0);
    for (std::size_t cell = 0; cell < inside.size(); ++cell) {
      const double measure = inside[cell] ? mesh.simplex(mesh.cells[cell]).measure() : 0;
      for (int i = 0; i < mesh.corners_per_cell(); ++i) weights[mesh.cells[cell][i]] += measure;
    }
    const double total =
        reduce(mesh.comm(), std::accumulate(weights.begin(), weights.end(), 0.0), MPI_SUM);
    for (std::size_t vertex = 0; vertex < weights.size(); ++vertex) {
      if (weights[vertex] > 0)
        entries.add(row, mesh.global_indices()[vertex], weights[vertex] / total);
    }
  }
  return make_sparse(mesh.comm(), count_of(labels), mesh.owned_count(), std::move(entries));
}

std::vector<double> noise_variances(const Observations& observations, PetscInt field_rows) {
  const auto& [map, values, noise] = observations;
  if (map == nullptr || values.empty()) throw InputError("there are no observations");
  PetscInt columns = 0;
  check(MatGetLocalSize(map, nullptr, &columns));
  if (any_rank(comm_of(map), columns != field_rows)) {
    throw InputError("the observations' map must have a column for each of the " +
                     std::to_string(reduce(comm_of(map), field_rows, MPI_SUM)) +
                     " vertices, shared among the ranks as they are");
  }
  if (count_of(values) != rows_of(map) || (noise.size() > 1 && noise.size() != values.size())) {
    throw InputError("the observations' map has " + std::to_string(rows_of(map)) +
                     " rows, but there are " + std::to_string(values.size()) + " values and " +
                     std::to_string(noise.size()) + " noise levels");
  }
  std::vector<double> variances(values.size(), 0.0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double level = noise.empty() ? 0 : noise[noise.size() > 1 ? i : 0];
    require_sign(values[i], Sign::any, "an observed value");
    require_sign(level, Sign::not_negative, "the noise");
    require_sign(variances[i] = level * level, Sign::any, "the square of the noise");
  }
  return variances;
}

}  // namespace whittle
