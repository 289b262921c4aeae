#pragma once

#include <petscksp.h>

#include <string>

#include "algebra/block.hpp"
#include "petsc/columns.hpp"
#include "solve/cholesky/cholesky.hpp"
#include "solve/multigrid/block_cg.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// A KSP that solves Blocks in place, and throws when a solve fails. Collective throughout.
/// Options under the prefix override each kind's defaults.
class LinearSolver {
 public:
  /// CG with Whittle's own cycle on these levels, which takes whole Blocks.
  static LinearSolver with_cycle(const Hierarchy& hierarchy, const std::string& prefix,
                                 std::shared_ptr<BlockCg> iteration);

  /// CG with BoomerAMG, tuned for a mesh of this dimension.
  static LinearSolver multigrid(Mat matrix, const std::string& prefix, int dimension,
                                double expected_solves);

  /// CG with the diagonal, for a matrix that is well conditioned.
  static LinearSolver jacobi(Mat matrix, const std::string& prefix);

  /// This rank's own factor of the matrix as the preconditioner.
  static LinearSolver with_factor(Mat matrix, const std::string& prefix,
                                  std::unique_ptr<Cholesky> factor);

  /// CG on `matrix`, with a distributed factor of `approximation` as the preconditioner.
  static LinearSolver with_distributed_factor(Mat matrix, Mat approximation,
                                              const std::string& prefix);

  /// CG on a matrix that may be singular, with another as the preconditioner. It reads no options.
  static LinearSolver with_approximate_inverse(Mat matrix, Mat inverse);

  void solve(ConstColumns rights, Columns solutions);

  /// An iteration stops at the looser of its own tolerance and this one.
  void solve(Block& block, double tolerance = 0);
  void solve(Vec right, Vec solution);

  /// Borrowed. Changes to it apply to later solves.
  KSP ksp() const { return ksp_; }

  /// The most iterations that any solve has taken.
  PetscInt most_iterations() const { return most_iterations_; }

 private:
  LinearSolver(Mat matrix, Mat approximation, const std::string& prefix, KSPType type);
  PC preconditioner() const;
  void set_up();
  bool takes_whole_blocks() const;
  void record(KSPConvergedReason reason, PetscInt iterations);

  struct OwnMultigrid {
    OwnMultigrid(const Hierarchy& hierarchy, std::shared_ptr<BlockCg> shared, bool other_options)
        : matrix(hierarchy.operators[0]),
          cycle(hierarchy),
          iteration(std::move(shared)),
          has_other_options(other_options) {}

    SparseMatrix matrix;
    Cycle cycle;
    std::shared_ptr<BlockCg> iteration;
    bool has_other_options;
  };

  std::unique_ptr<Cholesky> factor_;
  std::unique_ptr<OwnMultigrid> multigrid_;
  Handle<KSP> ksp_;
  Handle<Vec> right_;
  Handle<Vec> solution_;

  PetscInt most_iterations_ = 0;
};

}  // namespace whittle
