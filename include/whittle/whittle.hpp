/// @file
/// Includes all of Whittle for C++.
#pragma once

#include "whittle/boundary.hpp"
#include "whittle/chain.hpp"
#include "whittle/derivative_check.hpp"
#include "whittle/distance.hpp"
#include "whittle/elliptic_problem.hpp"
#include "whittle/error.hpp"
#include "whittle/fit.hpp"
#include "whittle/inversion.hpp"
#include "whittle/karhunen_loeve.hpp"
#include "whittle/laplace.hpp"
#include "whittle/mesh.hpp"
#include "whittle/optimization.hpp"
#include "whittle/options.hpp"
#include "whittle/posterior.hpp"
#include "whittle/prior.hpp"
#include "whittle/push_forward.hpp"
#include "whittle/timing.hpp"
#include "whittle/validation.hpp"
#include "whittle/version.h"

/// Whittle-Matérn Gaussian priors, and inference with them.
namespace whittle {}
