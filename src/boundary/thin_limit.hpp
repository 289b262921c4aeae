// Across a layer much thinner than the range the field is constant, and its two faces add
// 2 beta / thickness to kappa^2. With the optimal beta that shortens the range many times.
#pragma once

#include <vector>

#include "mesh/coefficients.hpp"
#include "mesh/facets.hpp"

namespace whittle {

/// Collective. Lowers beta where the domain is thin, to what keeps the range, and leaves it to the
/// last bit elsewhere. `facets` must be the whole boundary.
std::vector<double> limited_where_thin(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                       const Coefficients& coefficients, double nu,
                                       std::vector<double> beta);

}  // namespace whittle
