#pragma once

#include "matern/residual_field.hpp"
#include "mesh/coefficients.hpp"
#include "space/basis.hpp"

namespace whittle {

/// A Matérn field on a Basis, as far as its residuals depend on it.
struct LocalMatern {
  const MaternCorrelation& correlation;

  /// The coefficients are on the simplices of a mesh that has the basis's cells among its own, in
  /// their order.
  const Mesh& mesh;
  const Coefficients& coefficients;

  /// At each of this rank's nodes; 0 at a fixed one.
  std::vector<double> variances;
};

/// Collective. The points and the sites are whole on every rank. A point at a node, or outside the
/// mesh, has no residual.
std::vector<Site> sites_at(const Basis& basis, const LocalMatern& field,
                           const std::vector<Point>& points);

}  // namespace whittle
