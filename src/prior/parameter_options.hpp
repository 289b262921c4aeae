#pragma once

#include "petsc/options.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

extern const Names<Boundary> boundary_names;
extern const Names<VarianceMethod> variance_names;
extern const Names<Solver> solver_names;

/// The parameters, with whatever the options say in their place.
PriorParameters overridden(PriorParameters parameters, Options& options);

/// Whether the parameters name any label of the mesh.
bool uses_labels(const PriorParameters& parameters);

/// The paths of the files that the parameters read.
std::vector<std::string> input_files(const PriorParameters& parameters);

}  // namespace whittle
