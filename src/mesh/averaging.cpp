#include "mesh/averaging.hpp"

namespace whittle {

double mean_over(const Corners& corners, const std::vector<double>& values) {
  double sum = 0;
  int count = 0;
  for (; count < 4 && corners[count] != no_vertex; ++count) sum += values[corners[count]];
  return sum / count;
}

std::vector<double> vertex_means(const Mesh& mesh, const std::vector<double>& cell_values) {
  std::vector<double> sums(mesh.points.size(), 0);
  std::vector<double> weights(mesh.points.size(), 0);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const double measure = mesh.simplex(mesh.cells[cell]).measure();
    for (int corner = 0; corner < mesh.corners_per_cell(); ++corner) {
      sums[mesh.cells[cell][corner]] += measure * cell_values[cell];
      weights[mesh.cells[cell][corner]] += measure;
    }
  }
  sums = mesh.combined(sums, MPI_SUM);
  weights = mesh.combined(weights, MPI_SUM);
  std::transform(sums.begin(), sums.end(), weights.begin(), sums.begin(), std::divides<>());
  return sums;
}

std::vector<double> facet_means(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                const std::vector<double>& owned_values) {
  const std::vector<double> values = mesh.with_copies(owned_values);
  std::vector<double> means(facets.size());
  for (std::size_t i = 0; i < facets.size(); ++i) means[i] = mean_over(facets[i].corners, values);
  return means;
}

}  // namespace whittle
