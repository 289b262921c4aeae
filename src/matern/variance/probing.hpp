#pragma once

#include <cstdint>

#include "matern/variance/variance.hpp"

namespace whittle {

/// Collective. An unbiased estimate, to a root-mean-square relative error that it measures. It
/// needs many more solves if the unknowns have no points.
Variance variance_by_probing(UnscaledField& field, double tolerance, std::int64_t most_solves);

}  // namespace whittle
