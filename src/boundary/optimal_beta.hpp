// The Robin coefficient of Daon and Stadler (2018), at the centroid of each facet. Coefficients
// that vary are frozen at their values in the facet's cell.
#pragma once

#include <vector>

#include "mesh/coefficients.hpp"
#include "mesh/facets.hpp"

namespace whittle {

/// Collective. By integrals over the boundary, of which `facets` must be the whole.
std::vector<double> beta_by_boundary_integrals(const Mesh& mesh,
                                               const std::vector<BoundaryFacet>& facets,
                                               const Coefficients& coefficients, double nu);

}  // namespace whittle
