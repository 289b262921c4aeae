#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "petsc/columns.hpp"
#include "solve/cholesky/supernodes.hpp"

namespace whittle {

/// Where a symmetric matrix has entries, in both triangles, by rows with ascending columns.
struct SymmetricPattern {
  std::vector<FactorIndex> starts{0};
  std::vector<FactorIndex> columns;

  FactorIndex rows() const { return static_cast<FactorIndex>(starts.size()) - 1; }

  /// Of an entry, in `columns`.
  std::optional<std::size_t> place(FactorIndex row, FactorIndex column) const;
};

/// L S L' on one rank, where S is diagonal with entries of 1 and -1, for a sparse matrix whose
/// entries are small symmetric blocks. The signs must be known beforehand, as they are for a
/// quasi-definite matrix (Vanderbei, 1995), since there is no pivoting.
///
/// CHOLMOD orders and analyses the pattern of the blocks. Its own supernodal factors are only for
/// definite matrices, and MUMPS has no fast selected inversion.
class SignedFactor {
 public:
  explicit SignedFactor(SymmetricPattern pattern);

  const SymmetricPattern& pattern() const { return pattern_; }

  /// With its workspace, for blocks of this size.
  double bytes(int block_size) const;

  /// Starts a matrix of zeros. There is a sign for each row of a block.
  void clear(std::vector<double> signs);

  /// The block at a place in the pattern, which is also the one at its mirror image.
  Columns block(FactorIndex row, FactorIndex column);

  /// False if a pivot has the wrong sign.
  bool factorise();

  /// Of the determinant's absolute value.
  double log_determinant() const;

  /// In place. `interleaved` is contiguous, with a row for each right-hand side.
  void solve(Columns interleaved);

  /// Replaces the factor by the inverse, as far as block() can read it (Takahashi et al., 1973).
  void invert();

 private:
  int block_size() const { return static_cast<int>(signs_.size()); }
  Supernodes supernodes() const { return Supernodes(*analysis_); }
  Columns panel(FactorIndex supernode);

  bool factorise_square(Columns square);
  void eliminate(Columns panel, Columns trailing, double kept);
  Columns trailing_of(ConstColumns panel);

  template <class Visit>
  void visit_trailing(const Supernode& node, Columns trailing, const Visit& visit);

  SymmetricPattern pattern_;
  std::shared_ptr<const cholmod_factor> analysis_;
  std::vector<FactorIndex> permuted_;
  std::vector<FactorIndex> supernode_of_;
  std::vector<std::size_t> offsets_{0};  ///< Of each supernode's panel, in blocks.

  std::vector<double> signs_;
  std::vector<double> values_;
  std::vector<double> trailing_;
  std::vector<double> work_;
  std::vector<int> places_;
};

}  // namespace whittle
