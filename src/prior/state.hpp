#pragma once

#include <memory>
#include <optional>

#include "matern/field_matrices.hpp"
#include "prior/mesh_prior.hpp"
#include "whittle/prior.hpp"

namespace whittle {

struct Prior::State {
  PriorParameters parameters;
  std::optional<MeshPrior> on_mesh;  ///< Nothing for a prior from two matrices.
  FieldMatrices matrices;
  std::vector<double> mean;  ///< At each of the field's values.
  Handle<Mat> whitening = matrices.whitening();
};

/// Collective. The options have been read into the parameters already; `prefix` ends in "prior_".
std::shared_ptr<Prior::State> set_up_on_space(const FunctionSpace& space,
                                              const PriorParameters& parameters,
                                              const std::string& prefix);
std::shared_ptr<Prior::State> set_up_from_matrices(const Discretisation& given,
                                                   const PriorParameters& parameters,
                                                   const std::string& prefix);

/// What the parameters say of the solver, for a covariance with this exponent.
PencilSolverSettings solver_settings(const PriorParameters& parameters, const std::string& prefix,
                                     double exponent);

}  // namespace whittle
