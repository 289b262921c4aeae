#pragma once

#include <cstdint>

#include "matern/variance/variance.hpp"

namespace whittle {

/// Collective. The mean square of samples, with two changes that keep it unbiased. The noise is
/// Hadamard vectors, which cancel the terms between near unknowns exactly. And the same noise
/// drives a coarse model whose variance is known, which cancels most terms between far ones. Both
/// need the unknowns' points.
Variance variance_by_probing(UnscaledField& field, double tolerance, std::int64_t most_solves);

}  // namespace whittle
