// From the user's parameters to the coefficients of the operator kappa^2 - div(theta grad).
#pragma once

#include <optional>

#include "space/field_reader.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

/// Beyond this, the precision has no correct digit on a mesh of ordinary fineness.
inline constexpr double largest_nu = 6;

/// From nu or the exponent. One that is out of range is an InputError, whose message starts the
/// names of options with `option_prefix`.
double smoothness(const PriorParameters& parameters, int dimension,
                  const std::string& option_prefix);

bool has_dirichlet(const PriorParameters& parameters);

struct Matern {
  /// Collective. `box` bounds the cells that the field lives on.
  Matern(const FieldReader& reader, const Mesh& mesh, const Box& box,
         const PriorParameters& parameters, const std::string& option_prefix);

  double range_factor() const { return std::sqrt(8 * nu); }

  /// The free-space variance of (operator / least_kappa^2)^-exponent, with each cell's
  /// coefficients.
  PerCell<double> free_variances(const Mesh& mesh) const;

  int dimension;
  double nu;
  double exponent;
  Coefficients coefficients;
  double least_kappa = 0;

  /// If the prior is given as a PDE, which fixes sigma.
  std::optional<double> alpha;
  std::optional<double> gamma;
};

}  // namespace whittle
