#pragma once

#include "whittle/distance.hpp"
#include "whittle/elliptic_problem.hpp"
#include "whittle/error.hpp"
#include "whittle/fit.hpp"
#include "whittle/inversion.hpp"
#include "whittle/karhunen_loeve.hpp"
#include "whittle/mesh.hpp"
#include "whittle/optimization.hpp"
#include "whittle/posterior.hpp"
#include "whittle/prior.hpp"
#include "whittle/push_forward.hpp"
#include "whittle/version.h"
