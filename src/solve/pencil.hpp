#pragma once

#include <vector>

#include "solve/chebyshev.hpp"
#include "solve/sparse_matrix.hpp"

namespace whittle {

/// The matrices K and M, scaled so that no eigenvalue of inverse(M) K is below 1, and the functions
/// of M, applied in place to Blocks. All is collective.
///
/// With D the diagonal of M and B = D^-1/2 M D^-1/2, the root R = D^1/2 B^1/2 has R R' = M. It
/// does not depend on the order of the rows, and B is so well conditioned that its powers are short
/// polynomials.
class Pencil {
 public:
  /// `spectrum` bounds the eigenvalues of B.
  Pencil(Mat stiffness, Mat mass, const Interval& spectrum);

  /// Collective. The same, whole on every rank.
  Pencil replicated() const;

  Mat stiffness() const { return stiffness_.get(); }
  Mat mass() const { return mass_.get(); }
  bool prefers_blocks() const { return mass_.prefers_blocks(); }

  /// A bound from Gershgorin's circles on the largest eigenvalue of inverse(M) K.
  double largest_eigenvalue() const;

  /// Rounding errors in K shift the low eigenvalues by about the roundoff times this.
  double typical_largest_eigenvalue() const;

  void apply_stiffness(Block& block);
  void apply_mass(Block& block);
  void apply_mass_inverse(Block& block);
  void apply_root(Block& block);
  void apply_root_transpose(Block& block);
  void apply_root_inverse(Block& block);
  void apply_root_inverse_transpose(Block& block);

 private:
  void apply_series(const std::vector<double>& series, Block& block);

  SparseMatrix stiffness_;
  SparseMatrix mass_;
  Interval spectrum_;
  std::vector<double> root_diagonal_;
  std::vector<double> inverse_root_diagonal_;
  SparseMatrix centred_;  ///< B, with its spectrum moved onto [-1, 1].
  std::vector<double> root_series_;
  std::vector<double> inverse_root_series_;
  std::vector<double> inverse_series_;
  Block newer_;
  Block older_;
};

}  // namespace whittle
