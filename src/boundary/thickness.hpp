// How thick the domain is behind each boundary facet, from a fan of rays. Lengths are in each
// facet's stretched coordinates, so in units of 1 / kappa.
#pragma once

#include <vector>

#include "boundary/placed_boundary.hpp"

namespace whittle {

struct Thickness {
  /// The mean depth at which the rays leave. It is a layer's thickness, and by Cauchy's formula its
  /// integral over the boundary of any shape is twice the volume.
  double depth = 0;

  /// 1 where all that the facet sees lies in a narrow layer, falling to 0 for a wide one. So it is
  /// 1 on the rim of a plate too, and 0 in the corner of a box.
  double thinness = 0;

  /// 1 where no wall faces the facet, as on the rim of a plate or the end of a rod; 0 on a side.
  double rim = 0;
};

/// Collective. A layer is wide from `widest` on, or from a sixth of the mesh's diagonal if that is
/// less: a cube is not thin, however long the range.
std::vector<Thickness> measure_thickness(const Mesh& mesh, const PlacedBoundary& boundary,
                                         double widest);

}  // namespace whittle
