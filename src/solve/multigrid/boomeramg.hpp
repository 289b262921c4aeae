#pragma once

#include <string>

#include "petsc/options.hpp"
#include "solve/multigrid/hierarchy.hpp"

namespace whittle {

/// The options, without the prefix, that tune BoomerAMG for a mesh of this dimension. Those that
/// would undo one of the user's are left out.
DefaultOptions::List boomeramg_defaults(const std::string& prefix, int dimension,
                                        double expected_solves);

/// Collective. BoomerAMG's levels, with those options.
Hierarchy coarsen(Mat matrix, int dimension, double expected_solves);

}  // namespace whittle
