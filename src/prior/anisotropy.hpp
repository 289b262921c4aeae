#pragma once

#include <optional>

#include "space/field_reader.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

struct Anisotropy {
  PerCell<Tensor> theta{identity_tensor};

  /// With a range along each axis: their geometric mean, for which theta has determinant 1.
  std::optional<PerCell<double>> range;
};

/// Collective. From `theta`, or from `ranges` and `angles`. On a flat section in a larger space
/// they are given along its own axes.
Anisotropy read_anisotropy(const FieldReader& reader, const Mesh& mesh,
                           const PriorParameters& parameters, const std::string& option_prefix);

}  // namespace whittle
