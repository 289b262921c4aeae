#pragma once

#include <vector>

#include "algebra/dense.hpp"

namespace whittle {

/// A matrix that is block diagonal after a permutation, whole on one rank. Each row is in exactly
/// one block.
class BlockDiagonal {
 public:
  struct Block {
    std::vector<PetscInt> rows;  ///< Ascending.
    DenseMatrix entries;
  };

  BlockDiagonal() = default;
  explicit BlockDiagonal(std::vector<Block> blocks) : blocks_(std::move(blocks)) {}

  const std::vector<Block>& blocks() const { return blocks_; }

  std::vector<double> diagonal() const;
  void add_to_diagonal(const std::vector<double>& values);

  /// Replaces a symmetric matrix by its lower Cholesky factor. False if it is not positive
  /// definite.
  bool factorise();

  /// In place, with the matrix or its transpose. To solve, it must be a factor.
  void multiply(bool transposed, Columns vectors) const;
  void solve(bool transposed, Columns vectors) const;

 private:
  std::vector<Block> blocks_;
};

/// The lower Cholesky factor of a covariance that may be singular. Its diagonal is raised by as
/// little as makes it definite, so the factor can always be inverted.
DenseMatrix semidefinite_factor(const DenseMatrix& covariance);

}  // namespace whittle
