// From the user's parameters to the coefficients of the operator kappa^2 - div(theta grad).
#pragma once

#include <optional>

#include "prior/field_reader.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

/// Beyond this, the precision has no correct digit on a mesh of ordinary fineness.
inline constexpr double largest_nu = 6;

/// Throws an InputError for parameters that contradict each other, whatever the mesh.
/// `option_prefix` is what the names of their options start with.
void require_consistent(const PriorParameters& parameters, const std::string& option_prefix);

bool has_dirichlet(const PriorParameters& parameters);

struct Matern {
  /// Collective. `box` bounds the cells that the field lives on.
  Matern(const FieldReader& reader, const Mesh& mesh, const Box& box,
         const PriorParameters& parameters, const std::string& option_prefix);

  double range_factor() const { return std::sqrt(8 * nu); }

  /// The free-space variance of (operator / least_kappa^2)^-exponent, with a cell's coefficients.
  double free_variance(std::size_t cell) const;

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
