// Values on cells from values on vertices, and the other way.
#pragma once

#include <vector>

#include "mesh/facets.hpp"

namespace whittle {

/// The mean over some corners, from a value for every vertex.
double mean_over(const Corners& corners, const std::vector<double>& values);

/// Collective. For each owned vertex, the mean over the cells around it, weighted by their measure.
std::vector<double> vertex_means(const Mesh& mesh, const std::vector<double>& cell_values);

/// Collective. For each facet, the mean of a value for each owned vertex.
std::vector<double> facet_means(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                const std::vector<double>& owned_values);

}  // namespace whittle
