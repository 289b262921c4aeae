#pragma once

#include "prior/state.hpp"

namespace whittle {

/// The variance within the cells of a prior on a mesh; null for a prior from two matrices.
std::shared_ptr<const ResidualField> residual_field_of(std::shared_ptr<const Prior::State> state);

}  // namespace whittle
