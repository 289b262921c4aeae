#pragma once

#include <optional>

#include "whittle/observations.hpp"
#include "whittle/parameters.hpp"
#include "whittle/space.hpp"

namespace whittle {

struct Fit {
  double sigma = 0;
  double range = 0;
  double noise = 0;
  double mean = 0;
  double log_likelihood = 0;
};

/// Collective. The maximum-likelihood sigma, range, noise and constant mean. Those that the
/// parameters, their options or the observations give, as single numbers, are held fixed. Flat data
/// or an optimum at a bound gives a warning.
WHITTLE_API Fit fit(DM dm, const Observations& observations, const PriorParameters& parameters = {},
                    const std::string& prefix = "");
WHITTLE_API Fit fit(const Space& space, const Observations& observations,
                    const PriorParameters& parameters = {}, const std::string& prefix = "");

}  // namespace whittle
