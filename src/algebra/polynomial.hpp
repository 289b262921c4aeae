#pragma once

#include <petscmat.h>

#include <memory>
#include <vector>

#include "algebra/block.hpp"
#include "algebra/chebyshev.hpp"

namespace whittle {

/// Polynomials in B = D^-1/2 M D^-1/2, where D is the diagonal of a symmetric matrix M.
class MatrixPolynomial {
 public:
  /// A factor for each of this rank's rows, or null for none.
  using Scaling = const std::vector<double>*;

  MatrixPolynomial() = default;
  MatrixPolynomial(const MatrixPolynomial&) = delete;
  MatrixPolynomial& operator=(const MatrixPolynomial&) = delete;
  virtual ~MatrixPolynomial() = default;

  /// Collective. block = after polynomial(B) before block.
  virtual void apply(const FactoredPolynomial& polynomial, Scaling before, Scaling after,
                     Block& block) = 0;
};

/// Collective. The polynomials will be on `spectrum`, and `inverse_root` is D^-1/2.
std::unique_ptr<MatrixPolynomial> make_polynomial(Mat matrix,
                                                  const std::vector<double>& inverse_root,
                                                  const Interval& spectrum);

}  // namespace whittle
