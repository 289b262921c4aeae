#pragma once

#include <vector>

namespace whittle {

/// An anisotropy with a unit determinant, from unconstrained numbers: the upper triangle of half of
/// the logarithm of theta, by rows and without its last entry. They are all 0 for isotropy, where
/// angles would have no meaning.
struct PrincipalAxes {
  PrincipalAxes(const std::vector<double>& numbers, int dimension);

  static int count_of_numbers(int dimension) { return dimension * (dimension + 1) / 2 - 1; }

  /// As PriorParameters has them. The stretches are the ranges over their geometric mean.
  std::vector<double> theta;
  std::vector<double> stretches;  ///< Largest first.
  std::vector<double> angles;     ///< From -90 to 90.
};

}  // namespace whittle
