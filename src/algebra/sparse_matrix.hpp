#pragma once

#include <petscmat.h>

#include <optional>

#include "algebra/block.hpp"
#include "algebra/halo.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// A square PETSc matrix that multiplies Blocks: all vectors in one pass if it is plain AIJ. Its
/// values must not change afterwards. All is collective.
class SparseMatrix {
 public:
  explicit SparseMatrix(Mat matrix);
  Mat get() const { return matrix_; }
  bool prefers_blocks() const { return halo_.has_value(); }

  /// product = A x.
  void multiply(const Block& x, Block& product) const;

  /// product = A x + weight addend. The addend may be x or the product.
  void multiply_add(const Block& x, double weight, const Block& addend, Block& product) const;

 private:
  Handle<Mat> matrix_;
  std::optional<Halo<double>> halo_;
  Handle<Vec> input_;
  Handle<Vec> output_;
};

/// Collective. The whole of a distributed matrix on every rank.
Handle<Mat> replicate(Mat matrix);

}  // namespace whittle
