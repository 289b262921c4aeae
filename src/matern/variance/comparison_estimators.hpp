// Published estimators of a diagonal, for comparison. Each spends a fixed number of solves.
#pragma once

#include <cstdint>

#include "matern/variance/variance.hpp"

namespace whittle {

/// Collective. The mean of (inverse(K) Z) (inverse(K) M Z) entry by entry: Daon and Stadler (2018).
Variance variance_by_daon_stadler(UnscaledField& field, std::int64_t solves);

/// Collective. A low-rank part, and Hutchinson's estimate of the rest: Baston and Nakatsukasa
/// (2022).
Variance variance_by_diag_plus_plus(UnscaledField& field, std::int64_t solves);

}  // namespace whittle
