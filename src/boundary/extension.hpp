#pragma once

#include <memory>
#include <optional>

#include "mesh/coefficients.hpp"
#include "mesh/facets.hpp"

namespace whittle {

struct Extension {
  Mesh mesh;  ///< The user's cells and owned vertices come first on each rank.
  Coefficients coefficients;
};

/// Whittle 0.1 meshed around thin parts as around any other. What it saved needs that exterior.
enum class ThinParts { allowed_for, ignored };

struct MeshedExterior;

/// Collective. Adds a graded exterior, which also fills the holes. Its coefficients are those of
/// the nearest boundary facet. It is meshed for their kappa, unless another is given.
///
/// Meshing is the slow part. `latest` keeps it for the next call on this mesh, which takes it over
/// if it would mesh the same again.
Extension extend(const Mesh& mesh, const Coefficients& coefficients, double nu,
                 std::optional<double> meshing_kappa, ThinParts thin_parts,
                 std::shared_ptr<const MeshedExterior>& latest);

}  // namespace whittle
