#pragma once

#include <petscmat.h>

#include <memory>

#include "algebra/block.hpp"
#include "solve/cholesky/signed_factor.hpp"

namespace whittle {

/// The entries of a matrix's inverse at the places where the matrix has entries.
class SelectedInverse {
 public:
  explicit SelectedInverse(SignedFactor& inverted) : inverted_(inverted) {}
  double operator()(PetscInt row, PetscInt column) const {
    return *inverted_.block(row, column).data;
  }

 private:
  SignedFactor& inverted_;
};

/// Sparse Cholesky factors of K + shift M on one rank, all on one symbolic analysis.
class Cholesky {
 public:
  /// Analyses the pattern, which the two sequential matrices must share.
  Cholesky(Mat stiffness, Mat mass, Ordering ordering);
  /// Shares the analysis, and has no factor yet.
  Cholesky(const Cholesky& analysed);
  Cholesky& operator=(const Cholesky&) = delete;
  ~Cholesky() = default;

  const Supernodes& supernodes() const { return factor_.supernodes(); }

  /// The memory that a factor takes, and what making or inverting one takes beside it.
  double factor_bytes() const { return factor_.bytes(1); }
  double workspace_bytes() const { return factor_.workspace_bytes(1); }

  void factorise(double shift);

  /// With the latest factor, in place.
  void solve(Block& block);

  /// Takes the place of the factor, and is valid until the next one is made.
  SelectedInverse selected_inverse(double shift);

 private:
  struct Analysis;
  std::shared_ptr<const Analysis> analysis_;
  SignedFactor factor_;
};

}  // namespace whittle
