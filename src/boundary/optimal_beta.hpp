// The Robin coefficient of Daon and Stadler (2018), at the centroid of each facet. Coefficients
// that vary are frozen at their values in the facet's cell.
#pragma once

#include <vector>

#include "fem/coefficients.hpp"
#include "mesh/facets.hpp"

namespace whittle {

/// A facet at which beta is wanted, with coordinates measured from the corner of the mesh's box.
struct BetaTarget {
  Simplex simplex;
  Point normal;
  Metric metric;
};

/// Collective. Everyone's facets, in rank order, on every rank.
std::vector<BetaTarget> gather_targets(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                       const Coefficients& coefficients);

/// Collective. This rank's part of the sum over ranks of a value for each gathered target.
std::vector<double> own_sums(MPI_Comm comm, std::vector<double> values, std::size_t own_count);

/// Collective. By integrals over the boundary, of which `facets` must be the whole.
std::vector<double> beta_by_boundary_integrals(const Mesh& mesh,
                                               const std::vector<BoundaryFacet>& facets,
                                               const Coefficients& coefficients, double nu);

}  // namespace whittle
