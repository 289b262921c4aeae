#pragma once

#include <map>
#include <vector>

#include "algebra/polynomial.hpp"
#include "algebra/sparse_matrix.hpp"

namespace whittle {

/// The matrices K and M, scaled so that no eigenvalue of inverse(M) K is below 1, and the functions
/// of M, applied in place to Blocks. All is collective.
///
/// With D the diagonal of M and B = D^-1/2 M D^-1/2, the root R = D^1/2 B^1/2 has R R' = M. It
/// does not depend on the order of the rows, and B is so well conditioned that its powers are short
/// polynomials.
class Pencil {
 public:
  /// `spectrum` bounds the eigenvalues of B. With a nodal basis, the constant is close to the
  /// lowest mode.
  Pencil(Mat stiffness, Mat mass, const Interval& spectrum, bool is_nodal = true);

  /// Collective. The same, whole on every rank.
  Pencil replicated() const;

  Mat stiffness() const { return stiffness_.get(); }
  Mat mass() const { return mass_.get(); }
  bool is_nodal() const { return is_nodal_; }
  bool prefers_blocks() const { return mass_.prefers_blocks(); }

  /// A bound from Gershgorin's circles on the largest eigenvalue of inverse(M) K.
  double largest_eigenvalue() const { return largest_eigenvalue_; }

  /// The same before it is rounded up.
  double gershgorin_bound() const;

  /// Rounding errors in K shift the low eigenvalues by about the roundoff times this.
  double typical_largest_eigenvalue() const;

  /// How many products with B the root takes.
  int root_degree();

  void apply_stiffness(Block& block);
  void apply_mass(Block& block);
  void apply_mass_inverse(Block& block);

  /// To 1e-10, or to a looser tolerance.
  void apply_root(Block& block, double tolerance = 0);
  void apply_root_transpose(Block& block);
  void apply_root_inverse(Block& block);
  void apply_root_inverse_transpose(Block& block);

 private:
  using Scaling = MatrixPolynomial::Scaling;

  const FactoredPolynomial& approximation(double power, double tolerance = 0);
  void apply_power(double power, Scaling before, Scaling after, Block& block, double tolerance = 0);

  SparseMatrix stiffness_;
  SparseMatrix mass_;
  Interval spectrum_;
  bool is_nodal_;
  std::vector<double> root_diagonal_;
  std::vector<double> inverse_root_diagonal_;
  std::map<std::pair<double, double>, FactoredPolynomial> approximations_;  ///< By power and error.
  double largest_eigenvalue_;
  std::unique_ptr<MatrixPolynomial> polynomial_;
  Block product_;
};

}  // namespace whittle
