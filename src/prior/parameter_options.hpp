#pragma once

#include "petsc/options.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

extern const Names<Boundary> boundary_names;
extern const Names<VarianceMethod> variance_names;
extern const Names<Solver> solver_names;

}  // namespace whittle
