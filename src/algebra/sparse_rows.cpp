#include "algebra/sparse_rows.hpp"

#include "petsc/error.hpp"

namespace whittle {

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

}  // namespace whittle
