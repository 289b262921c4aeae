// Which condition holds on each boundary facet.
#pragma once

#include <cstdint>

#include "prior/matern.hpp"
#include "space/assembly.hpp"

namespace whittle {

/// The treatment of the facets that no label names.
Boundary general_boundary(const PriorParameters& parameters);

/// Collective. On the mesh of the reader's DM. Beta is NaN where the optimal one is wanted.
RobinBoundary read_conditions(const FieldReader& reader, DM dm, const Mesh& mesh,
                              const Coefficients& coefficients, const PriorParameters& parameters,
                              const std::string& option_prefix);

/// Collective. For a mesh whose vertices from `first_new_order` on were added around the user's.
RobinBoundary exterior_conditions(const Mesh& mesh, const Coefficients& coefficients,
                                  std::int64_t first_new_order);

/// Collective. Fills in the optimal beta, limited where that is wanted. Gives the share of the
/// boundary on which the limit took more than half of it.
double complete_conditions(const Mesh& mesh, const Matern& matern, BetaMethod method,
                           RobinBoundary& boundary);

}  // namespace whittle
