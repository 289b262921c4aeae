#pragma once

#include "matern/unscaled_field.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

/// Collective. For a user who leaves it open. It follows from the problem alone, and never from the
/// memory, the ranks or a timing, so that a seed gives one field everywhere.
VarianceMethod choose_variance_method(UnscaledField& field);

}  // namespace whittle
