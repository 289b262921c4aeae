#pragma once

#include "matern/discretisation.hpp"
#include "solve/pencil_solver.hpp"

namespace whittle {

/// Collective. Copies and checks what a user gives, and computes what is left out. That takes a
/// solver of its own, and some twenty solves. Whatever cannot be used is an InputError.
CheckedDiscretisation checked(const Discretisation& given, PencilSolverSettings settings);

}  // namespace whittle
