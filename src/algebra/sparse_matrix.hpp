#pragma once

#include <petscmat.h>

#include "algebra/block.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// The arrays of a sequential AIJ matrix, for as long as this lives.
class CompressedRows {
 public:
  explicit CompressedRows(Mat matrix);
  CompressedRows(const CompressedRows&) = delete;
  CompressedRows& operator=(const CompressedRows&) = delete;
  ~CompressedRows();

  PetscInt rows = 0;
  const PetscInt* starts = nullptr;
  const PetscInt* columns = nullptr;
  const double* values = nullptr;

 private:
  Mat matrix_;
};

/// A square PETSc matrix that multiplies Blocks: all vectors in one pass if it is sequential AIJ.
class SparseMatrix {
 public:
  explicit SparseMatrix(Mat matrix);
  Mat get() const { return matrix_; }
  bool prefers_blocks() const { return sequential_; }

  /// Collective. product = A x.
  void multiply(const Block& x, Block& product) const;

 private:
  Handle<Mat> matrix_;
  bool sequential_;
  Handle<Vec> input_;
  Handle<Vec> output_;
};

/// Collective. The whole of a distributed matrix on every rank.
Handle<Mat> replicate(Mat matrix);

}  // namespace whittle
