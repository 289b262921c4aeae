#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "solve/linear_solver.hpp"
#include "solve/pencil.hpp"
#include "whittle/timing.hpp"

namespace whittle {

struct SolverSettings {
  std::string prefix;
  int dimension = 0;
  bool direct = false;

  /// For factors on each rank. Without it, the direct route is a distributed factorisation.
  std::shared_ptr<const Cholesky> analysis;

  /// Beyond this many solvers, those of other powers are dropped.
  std::size_t most_solvers = SIZE_MAX;

  double expected_solves = 0;  ///< With each shift; 0 if unknown.
};

/// How many vectors the solvers will best take at a time.
int block_width_for(const Pencil& pencil, const SolverSettings& settings);

/// Solvers for K + shift M, each made when it is first needed. Collective on the matrices.
class ShiftedSolvers {
 public:
  ShiftedSolvers(const Pencil& pencil, SolverSettings settings);

  LinearSolver& solver_for(double shift);
  void solve(double shift, Block& block);

  /// Until it is set back to 0, iterations stop at this tolerance if their own is tighter.
  void loosen(double tolerance) { tolerance_ = tolerance; }

  /// Drops every solver but that of K.
  void keep_unshifted_only();

  /// Announces the shifts that are about to be used.
  void make_room_for(const std::vector<double>& shifts);

  std::int64_t solves() const { return solves_; }
  PetscInt most_iterations() const { return most_iterations_; }

 private:
  LinearSolver make_solver(double shift);
  Handle<Mat> matrix_for(double shift) const;
  Hierarchy levels_for(double shift);

  Handle<Mat> stiffness_;
  Handle<Mat> mass_;
  double largest_eigenvalue_;
  SolverSettings settings_;
  std::shared_ptr<BlockCg> iteration_;  ///< Null unless the solvers have Whittle's own cycle.
  std::map<double, LinearSolver> solvers_;
  std::set<double> used_once_;

  /// Once there is a shift, all the solvers share the coarsening of K.
  Hierarchy levels_;
  std::vector<Handle<Mat>> masses_;

  double tolerance_ = 0;
  std::int64_t solves_ = 0;
  PetscInt most_iterations_ = 0;
};

}  // namespace whittle
