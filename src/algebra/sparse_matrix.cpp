#include "algebra/sparse_matrix.hpp"

#include "algebra/simd.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

void multiply_rows(const CompressedRows& sparse, const Block& x, Block& product) {
  vectorised_for(x.width(), [&](auto zero) {
    const std::ptrdiff_t width = zero.size == 1 ? 1 : x.width();
    const double* from = x.data();
    double* to = product.data();
    for (PetscInt row = 0; row < sparse.rows; ++row) {
      for (int first = 0; first < width; first += zero.size) {
        auto sum = zero;
        auto term = zero;
        for (PetscInt entry = sparse.starts[row]; entry < sparse.starts[row + 1]; ++entry) {
          term.load(from + sparse.columns[entry] * width + first);
          sum.add(sparse.values[entry], term);
        }
        sum.store(to + row * width + first);
      }
    }
  });
}

}  // namespace

CompressedRows::CompressedRows(Mat matrix) : matrix_(matrix) {
  PetscBool done = PETSC_FALSE;
  check(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &columns, &done));
  if (!done) throw Error("the matrix does not give its compressed rows");
  check(MatSeqAIJGetArrayRead(matrix, &values));
}

CompressedRows::~CompressedRows() {
  PetscBool done = PETSC_FALSE;
  static_cast<void>(MatSeqAIJRestoreArrayRead(matrix_, &values));
  static_cast<void>(
      MatRestoreRowIJ(matrix_, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &columns, &done));
}

SparseMatrix::SparseMatrix(Mat matrix)
    : matrix_(share(matrix)), sequential_(has_type(matrix, MATSEQAIJ)) {
  if (!sequential_) check(MatCreateVecs(matrix, input_.put(), output_.put()));
}

void SparseMatrix::multiply(const Block& x, Block& product) const {
  product.reshape_like(x);
  if (sequential_) return multiply_rows(CompressedRows(matrix_), x, product);
  for (int column = 0; column < x.used(); ++column) {
    copy_out(x, column, input_);
    check(MatMult(matrix_, input_, output_));
    copy_in(output_, product, column);
  }
}

Handle<Mat> replicate(Mat matrix) {
  if (has_type(matrix, MATSEQAIJ)) return share(matrix);
  Handle<Mat> whole;
  check(MatCreateRedundantMatrix(matrix, size_of(comm_of(matrix)), PETSC_COMM_SELF,
                                 MAT_INITIAL_MATRIX, whole.put()));
  return whole;
}

}  // namespace whittle
