// The boundary as a tree of facets takes it: in coordinates from the corner of the mesh's box.
#pragma once

#include <vector>

#include "boundary/treecode.hpp"
#include "mesh/facets.hpp"

namespace whittle {

struct PlacedBoundary {
  std::vector<PlacedFacet> sources;
  std::vector<Target> targets;  ///< At the facets' centroids.
};

PlacedBoundary place_boundary(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                              const Coefficients& coefficients, double opening);

/// Collective. Repeats the sources along each period, as far as it matters or is affordable.
void add_periodic_images(const Mesh& mesh, const std::vector<Target>& targets,
                         std::vector<PlacedFacet>& sources);

}  // namespace whittle
