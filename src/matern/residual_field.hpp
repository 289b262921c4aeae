// The variance within a cell. At a point x the field is its interpolant plus the residual
// e(x) = u(x) - sum w_a(x) u(x_a), over the nodes a of the cell that holds x. The residual's
// covariance within a cell follows from the Matérn formula. It is taken to be independent of the
// nodal values, and of the residual in any other cell.
#pragma once

#include <petscmat.h>

#include <functional>
#include <memory>
#include <vector>

#include "algebra/point.hpp"
#include "matern/correlation.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// A point, with all that the covariance of its residual depends on.
struct Site {
  static constexpr int most_nodes = 10;
  static constexpr PetscInt no_residual = -1;

  Site() = default;

  /// The point and the nodes are in coordinates in which kappa is 1, and which the cell's sites
  /// share.
  Site(PetscInt in_cell, const Point& point, const std::vector<Point>& nodes,
       const std::vector<double>& node_weights, const MaternCorrelation& correlation);

  /// With a site of the same cell.
  double covariance(const Site& other, const MaternCorrelation& correlation) const;

  PetscInt cell = no_residual;  ///< A number that the sites of one cell share.
  double sigma = 1;
  Point position{};
  std::array<double, most_nodes> weights{};

  /// For each node, the semivariance to the point less half of that to the interpolant's nodes.
  std::array<double, most_nodes> semivariances{};

  /// A variance of the point's own, as large as the error of the table of semivariances. It keeps
  /// the covariance of a smooth field's residuals positive.
  double nugget = 0;
};

/// values = map field + residuals + noise.
struct PointMeasurements {
  Handle<Mat> map;
  std::vector<Site> sites;
  std::vector<double> values;
  std::vector<double> noise_variances;
};

/// What a Gaussian knows of its field between the nodes. Lists are whole on every rank.
struct ResidualField {
  double nu = 0;

  /// Collective.
  std::function<std::vector<Site>(const std::vector<Point>&, const MaternCorrelation&)> sites_at;

  /// What it has been conditioned on.
  std::vector<std::shared_ptr<const PointMeasurements>> measurements = {};
};

}  // namespace whittle
