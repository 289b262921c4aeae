#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "whittle/fact.hpp"
#include "whittle/parameters.hpp"
#include "whittle/space.hpp"

namespace whittle {

/// The Robin coefficient on the boundary of the mesh that a prior's equation is solved on.
struct RobinCoefficient {
  /// A point, segment or triangle: it has as many corners as the mesh has dimensions.
  struct Facet {
    std::array<std::array<double, 3>, 3> corners;  ///< The corners' coordinates.
    std::array<std::int64_t, 3> vertices;          ///< The corners' places in the mesh file.
    double beta;                                   ///< Infinite for a Dirichlet condition.
  };

  std::vector<Facet> facets;  ///< This rank's.
  std::vector<Fact> facts;    ///< What Prior::facts() would give before any solve.
};

/// Collective. What a Prior with the same arguments would use, without the rest of its set-up.
WHITTLE_API RobinCoefficient robin_coefficient(const Space& space,
                                               const PriorParameters& parameters = {},
                                               const std::string& prefix = "");

}  // namespace whittle
