#pragma once

#include <memory>

#include "petsc/phase.hpp"
#include "whittle/fit.hpp"

namespace whittle {

/// Collective. fit(), for parameters that the options have been read into already. The map's
/// columns are the vertices that the field lives on; `prefix` ends in "prior_".
Fit fit_parameters(DM dm, const Observations& observations, const PriorParameters& parameters,
                   const std::string& prefix, const std::shared_ptr<Timings>& timings);

}  // namespace whittle
