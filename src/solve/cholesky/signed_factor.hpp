#pragma once

#include <memory>
#include <vector>

#include "petsc/columns.hpp"
#include "solve/cholesky/supernodes.hpp"

namespace whittle {

/// L S L' on one rank, where S is diagonal with entries of 1 and -1, for a sparse matrix whose
/// entries are small symmetric blocks. The signs must be known beforehand, as they are for a
/// definite or a quasi-definite matrix (Vanderbei, 1995), since there is no pivoting.
///
/// CHOLMOD's own supernodal factors are only for definite matrices, and take twice as long on a 2D
/// mesh. Neither it nor MUMPS has a fast selected inversion.
class SignedFactor {
 public:
  /// The supernodes are those of the pattern of the blocks.
  explicit SignedFactor(std::shared_ptr<const Supernodes> supernodes)
      : supernodes_(std::move(supernodes)) {}

  const Supernodes& supernodes() const { return *supernodes_; }

  /// For blocks of this size: the factor's memory, and what making or inverting it takes beside it.
  double bytes(int block_size) const;
  double workspace_bytes(int block_size) const;

  /// Starts a matrix of zeros. There is a sign for each row of a block.
  void clear(std::vector<double> signs);

  /// The panels, one after another.
  double* values() { return values_.data(); }

  /// The block at a place in the pattern, which is also the one at its mirror image.
  Columns block(FactorIndex row, FactorIndex column);

  /// False if a pivot has the wrong sign.
  bool factorise();

  /// Of the determinant's absolute value.
  double log_determinant();

  /// In place. `interleaved` is contiguous, with a row for each right-hand side.
  void solve(Columns interleaved);

  /// Replaces the factor by the inverse, as far as block() can read it (Takahashi et al., 1973).
  void invert();

 private:
  int block_size() const { return static_cast<int>(signs_.size()); }
  Columns panel(const Supernode& node);

  template <class Visit>
  void visit_trailing(const Supernode& node, Columns trailing, const Visit& visit);

  std::shared_ptr<const Supernodes> supernodes_;
  std::vector<double> signs_;
  std::vector<double> values_;
  std::vector<int> places_;
};

}  // namespace whittle
