// The boundary near a point of it, averaged with a Gaussian weight.
#pragma once

#include <vector>

#include "boundary/placed_boundary.hpp"

namespace whittle {

struct Surroundings {
  double depth = 0;  ///< The mean of the facets' depths.

  /// The variance of their positions, over that of an endless flat boundary. It is about a half
  /// along a rod, less towards an end or an edge, and small on a body much smaller than the weight.
  double spread = 0;

  /// How far their centre is behind the point, over the weight's width. It is 0.8 at the end of a
  /// thin body, and about 0 on its sides.
  double setback = 0;
};

/// Collective. For the targets that have an opening. The weight's standard deviation is `width`, in
/// each target's stretched coordinates.
std::vector<Surroundings> average_surroundings(const Mesh& mesh, PlacedBoundary boundary,
                                               double width);

}  // namespace whittle
