#pragma once

#include "boundary/radial_kernel.hpp"
#include "mesh/geometry.hpp"

namespace whittle {

struct KernelMeans {
  double product = 0;
  double volume = 0;
};

/// The means of a kernel's two functions over a facet, in coordinates with the singular point at
/// the origin. That point may be near the facet, or inside it.
KernelMeans means_over_facet(const RadialKernel& kernel, const Simplex& facet);

}  // namespace whittle
