#pragma once

#include <petscmat.h>

#include <memory>
#include <vector>

#include "algebra/block.hpp"
#include "solve/cholesky/selected_inverse.hpp"

namespace whittle {

/// Sparse Cholesky factors of K + shift M on one rank, by CHOLMOD, all on one symbolic analysis.
class Cholesky {
 public:
  enum class Ordering { minimum_degree, nested_dissection };

  /// Analyses the pattern, which the two sequential matrices must share.
  Cholesky(Mat stiffness, Mat mass, Ordering ordering);
  /// Shares the analysis, and has no factor yet.
  Cholesky(const Cholesky& analysed);
  Cholesky& operator=(const Cholesky&) = delete;
  ~Cholesky();

  /// Those that a solve reads, with the zeros that pad the supernodes.
  double factor_entries() const;

  /// The memory that a factor takes, and what making or inverting one takes beside it.
  double factor_bytes() const;
  double workspace_bytes() const;

  void factorise(double shift);

  /// With the latest factor, in place.
  void solve(Block& block);

  /// Takes the place of the factor, and is valid until the next one is made.
  SelectedInverse selected_inverse(double shift);

 private:
  struct State;
  std::unique_ptr<State> state_;
  std::shared_ptr<const std::vector<PetscInt>> pattern_;
};

}  // namespace whittle
