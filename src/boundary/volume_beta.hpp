// The two volume quadratures for beta in section 4.3 of Daon and Stadler (2018). Each costs the
// number of facets times the number of cells.
#pragma once

#include "boundary/optimal_beta.hpp"

namespace whittle {

/// Collective. The true Green's functions, at the centre of each cell.
std::vector<double> beta_by_cell_centres(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                         const Coefficients& coefficients, double nu);

/// Collective. Green's functions from radial finite elements as fine as the mesh. The exponent must
/// be a whole number.
std::vector<double> beta_by_radial_elements(const Mesh& mesh,
                                            const std::vector<BoundaryFacet>& facets,
                                            const Coefficients& coefficients, int exponent);

}  // namespace whittle
