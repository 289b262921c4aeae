#pragma once

#include "algebra/point.hpp"
#include "support/dense.hpp"
#include "whittle/whittle.hpp"

namespace whittle::test {

/// alpha - Laplacian with a constant Robin coefficient, not normalised.
PriorParameters robin_pde(double alpha, double beta);

/// That the matrices are each other's inverses, roots and transposes, where there is variance.
void check_identities(const Prior& prior, double tolerance);

/// The same on one random vector, for a prior whose precision is a solve.
void check_identities_on_noise(const Prior& prior, double tolerance);

/// Of everyone's entries.
std::vector<Point> all_points(const Space& space);

/// One fixed sample, whole on every rank.
Dense sample_in_file_order(const Space& space, const Gaussian& gaussian);

double matern_correlation(double distance, double range, double nu);

}  // namespace whittle::test
