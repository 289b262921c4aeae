// The dense work on one supernode, for a factor L S L' whose S is diagonal with entries of 1 and
// -1. A panel is a square on the diagonal, over the rows below it. The trailing matrix is the
// square on those further rows, and only its lower triangle is used.
#pragma once

#include <vector>

#include "petsc/columns.hpp"

namespace whittle {

/// Small panels, of which a 2D mesh has tens of thousands, get kernels of our own: BLAS would spend
/// more on its calls and on packing than on the arithmetic. Large ones go to BLAS.
class PanelAlgebra {
 public:
  /// The signs repeat along a panel's columns.
  explicit PanelAlgebra(std::vector<double> signs) : signs_(std::move(signs)) {}

  /// Room for a panel's trailing matrix, until the next call of this. Its contents are undefined.
  Columns trailing_of(ConstColumns panel);

  /// Replaces a panel by the factor's, and sets its trailing matrix to -L21 S L21'. False if a
  /// pivot has the wrong sign.
  bool factorise(Columns panel, Columns trailing);

  /// Replaces the factor's panel by the inverse's, given the inverse on the trailing matrix.
  void invert(Columns panel, Columns trailing);

 private:
  double sign_of(PetscInt column) const { return signs_[column % signs_.size()]; }

  /// About half of some columns, after which the signs start again.
  PetscInt half_of(PetscInt columns) const {
    const auto period = static_cast<PetscInt>(signs_.size());
    return columns / period / 2 * period;
  }

  bool factorise_small(Columns panel);
  bool factorise_square(Columns square);
  void eliminate(Columns panel, Columns trailing, double kept);
  void invert_small(Columns panel);
  void invert_square(Columns square);
  void invert_large(Columns panel, ConstColumns trailing);

  std::vector<double> signs_;
  std::vector<double> front_;     ///< A small panel beside its trailing matrix.
  std::vector<double> trailing_;  ///< A large panel's.
  std::vector<double> work_;
};

/// rows = rows inverse(L), or the same with L'.
void divide_by_triangle(Columns rows, ConstColumns lower, bool transposed);

/// The rows below a panel's square.
template <class Number>
ColumnsOf<Number> below_square(ColumnsOf<Number> panel) {
  return rows_from(panel, panel.count, panel.rows - panel.count);
}

/// A matrix in memory that grows as it is needed. Its contents are undefined.
Columns matrix_in(std::vector<double>& memory, PetscInt rows, PetscInt columns);

}  // namespace whittle
