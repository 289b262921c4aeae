// A rank's rows of an AIJ matrix are its own block, which acts on its own entries of a vector, and
// the halo, which acts on other ranks' entries.
#pragma once

#include <petscsf.h>

#include "algebra/sparse_rows.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// Whether it is plain AIJ, on one rank or several.
bool is_plain_sparse(Mat matrix);

/// A sequential matrix, which is borrowed.
Mat own_block(Mat matrix);

template <class Number>
class Halo {
 public:
  /// Collective. It copies the values, each times `scale`.
  explicit Halo(Mat matrix, double scale = 1);

  /// Collective. y += factor halo x, for this rank's rows of vectors that are interleaved.
  void add_product(Number factor, const Number* x, Number* y, int width) const;

  /// Of each row's absolute values.
  std::vector<double> absolute_sums(PetscInt rows) const;

 private:
  std::vector<PetscInt> rows_;  ///< Those that have entries.
  SparseRows<Number> entries_;
  PetscInt ghost_count_ = 0;
  Handle<PetscSF> ghosts_;  ///< Null on one rank.
  mutable std::vector<Number> received_;
};

extern template class Halo<float>;
extern template class Halo<double>;

}  // namespace whittle
