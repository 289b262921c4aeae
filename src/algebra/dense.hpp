// Small dense matrices on one rank, by BLAS and LAPACK.
#pragma once

#include <complex>
#include <vector>

#include "petsc/columns.hpp"

namespace whittle {

/// Stored by columns; starts as zeros.
class DenseMatrix {
 public:
  DenseMatrix() = default;
  DenseMatrix(PetscInt rows, PetscInt columns)
      : entries_(std::size_t{1} * rows * columns), rows_(rows), columns_(columns) {}

  explicit DenseMatrix(ConstColumns columns) : DenseMatrix(columns.rows, columns.count) {
    copy(columns, all());
  }

  const std::vector<double>& entries() const { return entries_; }
  PetscInt rows() const { return rows_; }
  PetscInt columns() const { return columns_; }
  std::size_t size() const { return entries_.size(); }
  double* data() { return entries_.data(); }
  double& operator()(PetscInt row, PetscInt column) { return all()[column][row]; }
  double operator()(PetscInt row, PetscInt column) const { return all()[column][row]; }

  Columns all() { return first(columns_); }
  ConstColumns all() const { return {entries_.data(), rows_, columns_, rows_}; }
  operator ConstColumns() const { return all(); }
  Columns first(PetscInt count) { return {entries_.data(), rows_, count, rows_}; }

 private:
  std::vector<double> entries_;
  PetscInt rows_ = 0;
  PetscInt columns_ = 0;
};

/// result = factor left right + kept result.
void multiply(ConstColumns left, ConstColumns right, Columns result, double factor = 1,
              double kept = 0);

/// Collective. left' right on every rank, for vectors whose rows the ranks share.
DenseMatrix inner_products(MPI_Comm comm, ConstColumns left, ConstColumns right);

/// Replaces a symmetric matrix by its eigenvectors, and gives the eigenvalues, largest first.
std::vector<double> diagonalise(DenseMatrix& matrix);

/// Of any square matrix. Those that are not real come in exactly conjugate pairs.
std::vector<std::complex<double>> eigenvalues_of(DenseMatrix matrix);

/// The matrix is left * diag(values) * right', with square factors.
struct SingularValues {
  std::vector<double> values;  ///< Largest first.
  DenseMatrix left;
  DenseMatrix right;
};

SingularValues singular_values(DenseMatrix matrix, bool with_vectors = true);

/// Cholesky, in the lower triangle alone. False if the matrix is not positive definite.
bool factorise_lower(DenseMatrix& matrix);

/// In place, with the lower triangle or its transpose.
void solve_lower(const DenseMatrix& factor, bool transposed, Columns vectors);

}  // namespace whittle
