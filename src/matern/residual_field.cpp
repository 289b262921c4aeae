#include "matern/residual_field.hpp"

#include <cmath>

namespace whittle {

Site::Site(PetscInt in_cell, const Point& point, const std::vector<Point>& nodes,
           const std::vector<double>& node_weights, const MaternCorrelation& correlation)
    : cell(in_cell), position(point) {
  constexpr double table_error = 1e-8;
  for (std::size_t a = 0; a < nodes.size(); ++a) {
    weights[a] = node_weights[a];
    semivariances[a] = correlation.semivariance(norm(point - nodes[a]));
    nugget += table_error * std::abs(weights[a]) * semivariances[a];
    for (std::size_t b = 0; b < a; ++b) {
      const double half = correlation.semivariance(norm(nodes[a] - nodes[b])) / 2;
      semivariances[a] -= weights[b] * half;
      semivariances[b] -= weights[a] * half;
    }
  }
}

// The weights sum to 1, so semivariances can stand for covariances, and far less cancels.
double Site::covariance(const Site& other, const MaternCorrelation& correlation) const {
  const double distance = norm(position - other.position);
  double sum = distance > 0 ? -correlation.semivariance(distance) : nugget;
  for (int a = 0; a < most_nodes; ++a)
    sum += weights[a] * other.semivariances[a] + other.weights[a] * semivariances[a];
  return sigma * other.sigma * sum;
}

}  // namespace whittle
