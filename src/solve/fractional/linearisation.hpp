// The precision M L^p, with L = inverse(M) K, is dense. But it is a Schur complement of a sparse
// matrix with a few variables at each node. For p = 2 that matrix is [-M K; K 0].
#pragma once

#include <vector>

#include "algebra/dense.hpp"

namespace whittle {

/// Small symmetric matrices A and B. Eliminating all variables of x A + B but the last leaves x^p:
/// exactly for a whole p, and otherwise a rational approximation. So eliminating them from the
/// matrix with the blocks K_ij A + M_ij B leaves M L^p.
struct Linearisation {
  /// The relative error of a fractional power is at most this.
  static constexpr double tolerance = 0.01;

  /// For x from 1 to `largest`. The approximation is tied to the upper end, so that it changes
  /// smoothly with the range, and hardly at all at the short waves of which data tell most.
  Linearisation(double power, double largest);

  int size() const { return static_cast<int>(signs.size()); }

  DenseMatrix of_stiffness;
  DenseMatrix of_mass;

  /// Of the pivots, in this order of the variables. They hold in any order of the nodes.
  std::vector<double> signs;

  /// The determinant of x A + B has the size of exp(log_factor) times the product of x + shift.
  std::vector<double> shifts;
  double log_factor = 0;
};

}  // namespace whittle
