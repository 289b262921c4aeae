// The matrices of one level of a Cycle, in single precision. They act on this rank's rows of
// `width` interleaved vectors. All is collective.
#pragma once

#include "algebra/halo.hpp"

namespace whittle {

/// Gauss-Seidel within each rank, and Jacobi between them.
class Smoother {
 public:
  /// For `scale` times the matrix.
  Smoother(Mat matrix, double scale);

  PetscInt rows() const { return lower_.rows; }

  /// From a zero start, only the lower triangle counts. It then cancels the right-hand side, and
  /// the residual takes only the upper one.
  void sweep_forward_from_zero(const float* rights, float* solutions, int width) const;
  void residual_after_forward_sweep(const float* solutions, float* residuals, int width) const;

  /// It spoils the right-hand sides.
  void sweep_backward(float* rights, float* solutions, int width) const;

 private:
  // The matrix is the diagonal less these two and the halo. Each row ends with the entry nearest to
  // the diagonal, so that a sweep waits for the row before it as late as it can.
  SparseRows<float> lower_;
  SparseRows<float> upper_;
  Halo<float> halo_;
  std::vector<float> inverse_diagonal_;
};

/// From one level to another.
class Transfer {
 public:
  explicit Transfer(Mat matrix);

  void multiply(const float* x, float* product, int width) const;
  void add_product(const float* x, float* sum, int width) const;

 private:
  SparseRows<float> own_;
  Halo<float> halo_;
};

}  // namespace whittle
