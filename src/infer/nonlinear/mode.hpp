#pragma once

#include "infer/nonlinear/inverse_problem.hpp"

namespace whittle {

struct Mode {
  MapEstimate estimate;
  DenseMatrix load;       ///< Q (field - mean).
  double prior_term = 0;  ///< The prior's negative log-density.
};

/// Collective. The misfit's latest evaluation is at the mode.
Mode find_mode(InverseProblem& problem, const MapOptions& options);

}  // namespace whittle
