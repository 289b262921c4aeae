#pragma once

#include <vector>

#include "matern/gaussian_parts.hpp"

namespace whittle {

/// Collective. A posterior's variance is the prior's less what the data explain. If the prior's is
/// an estimate, its error can exceed all that is left near the data. There this gives way to the
/// variance of the posterior's samples, whose error is in proportion to itself.
///
/// The lists are for this rank's entries, and `prior_error` is relative.
void mend_by_sampling(const Gaussian& prior, double prior_error, const Sampler& draw,
                      const std::vector<double>& mean, std::vector<double>& variances);

/// About the most relative error that is left, for a prior with that error.
double error_after_sampling(double prior_error);

}  // namespace whittle
