#pragma once

#include <vector>

#include "mesh/geometry.hpp"

namespace whittle {

/// A value for each of this rank's cells, stored once if it is the same on the whole mesh.
template <class Value>
class PerCell {
 public:
  explicit PerCell(const Value& everywhere) : values_{everywhere} {}
  explicit PerCell(std::vector<Value> values) : values_(std::move(values)), varies_(true) {}

  bool varies() const { return varies_; }
  const Value& operator[](std::size_t cell) const { return values_[varies_ ? cell : 0]; }
  const std::vector<Value>& stored() const { return values_; }

 private:
  std::vector<Value> values_;
  bool varies_ = false;
};

/// Of the operator kappa^2 - div(theta grad). Beyond the mesh's dimension, theta is the identity.
struct Coefficients {
  PerCell<double> kappa{1.0};
  PerCell<Tensor> theta{identity_tensor};

  bool vary() const { return kappa.varies() || theta.varies(); }
};

/// The coefficients in one place, as the map to coordinates in which the operator is 1 - Laplacian.
struct Metric {
  Metric() = default;
  Metric(double local_kappa, const Tensor& local_theta) : kappa(local_kappa), theta(local_theta) {
    stretch = inverse(cholesky_factor(theta));
    for (Point& row : stretch) row = kappa * row;
  }
  Metric(const Coefficients& coefficients, std::size_t cell)
      : Metric(coefficients.kappa[cell], coefficients.theta[cell]) {}

  Simplex stretched(Simplex simplex) const {
    for (Point& corner : simplex.corners) corner = stretch * corner;
    return simplex;
  }

  /// The Robin coefficient that is 1 in the stretched coordinates.
  double unit_beta(const Point& normal) const {
    return kappa * std::sqrt(dot(normal, theta * normal));
  }

  double kappa = 1;
  Tensor theta = identity_tensor;
  Tensor stretch = identity_tensor;
};

}  // namespace whittle
