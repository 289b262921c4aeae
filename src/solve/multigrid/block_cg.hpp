#pragma once

#include <petscksp.h>

#include "algebra/sparse_matrix.hpp"
#include "solve/multigrid/cycle.hpp"

namespace whittle {

/// Conjugate gradients in double precision, preconditioned with a Cycle, for a Block of its width.
/// Each vector has an iteration of its own; they only share the passes over the matrices. It keeps
/// the work vectors, so solvers that take turns can share one.
class BlockCg {
 public:
  struct Limits {
    double tolerance;  ///< On the preconditioned residual, relative to the first, as in KSPCG.
    PetscInt iterations;
  };

  struct Outcome {
    KSPConvergedReason reason;
    PetscInt iterations;
  };

  /// Collective. In place.
  Outcome solve(const SparseMatrix& matrix, const Cycle& cycle, const Limits& limits, Block& block);

  /// Collective. One cycle on one vector, for a KSP.
  void precondition(const Cycle& cycle, Vec right, Vec solution);

 private:
  Block solution_;
  Block direction_;
  Block product_;
  Cycle::Workspace workspace_;
};

}  // namespace whittle
