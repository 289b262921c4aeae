#pragma once

#include <string>
#include <vector>

#include "prior/check/node_geometry.hpp"
#include "prior/state.hpp"
#include "whittle/prior_check.hpp"

namespace whittle {

/// Collective. `worst_pair` is the worst source and its worst target, where the check has them.
std::vector<std::string> advice_on(const Prior::State& prior, const PriorCheck& found,
                                   const NodeGeometry& geometry,
                                   const std::vector<NodeGeometry::Place>& worst_pair);

std::vector<std::string> advice_without_mesh(const PriorCheck& found);

}  // namespace whittle
