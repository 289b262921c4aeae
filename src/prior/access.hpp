#pragma once

#include "prior/model.hpp"
#include "whittle/prior.hpp"

namespace whittle {

/// For the front ends, which check their input between the stages of setting up.
struct PriorAccess {
  static Prior wrap(std::shared_ptr<PriorModel> model) { return Prior(std::move(model)); }
};

}  // namespace whittle
