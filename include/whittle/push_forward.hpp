#pragma once

#include "whittle/gaussian.hpp"

namespace whittle {

/// Collective. The distribution of map field, on a mesh with the given mass matrix. It is
/// matrix-free: its pointwise and total variance take, once, a product with the square root for
/// each vertex.
WHITTLE_API Gaussian push_forward(const Gaussian& gaussian, Mat map, Mat mass);

}  // namespace whittle
