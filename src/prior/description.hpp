// The facts of Prior::facts(). All is collective.
#pragma once

#include <vector>

#include "matern/matern_field.hpp"
#include "prior/mesh_prior.hpp"
#include "whittle/fact.hpp"

namespace whittle {

/// The sizes and the resolved parameters.
std::vector<Fact> describe(const MeshPrior& prior, const PriorParameters& parameters);

/// The same for a prior from two matrices.
std::vector<Fact> describe(MaternField& field);

/// The work so far.
std::vector<Fact> describe_work(MaternField& field);

}  // namespace whittle
