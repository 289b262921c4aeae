#pragma once

#include "prior/state.hpp"
#include "whittle/prior_check.hpp"

namespace whittle {

/// Collective.
PriorCheck check_prior(const Prior::State& prior);

}  // namespace whittle
