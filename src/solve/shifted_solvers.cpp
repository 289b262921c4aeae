#include "solve/shifted_solvers.hpp"

#include <algorithm>

#include "petsc/objects.hpp"
#include "petsc/versions.hpp"
#include "solve/multigrid/boomeramg.hpp"

namespace whittle {
namespace {

bool uses_own_cycle(const Pencil& pencil, const SolverSettings& settings) {
  // The cycle's error in the energy norm is the roundoff times the condition number's root.
  constexpr double worst_condition_in_single_precision = 1e9;
  return !settings.direct && has_hypre && pencil.prefers_blocks() &&
         !has_option_starting(settings.prefix + "pc_") &&
         pencil.largest_eigenvalue() < worst_condition_in_single_precision;
}

}  // namespace

int block_width_for(const Pencil& pencil, const SolverSettings& settings) {
  if (uses_own_cycle(pencil, settings)) return Cycle::block_width;
  return settings.direct && pencil.prefers_blocks() ? Block::widest : 1;
}

ShiftedSolvers::ShiftedSolvers(const Pencil& pencil, SolverSettings settings)
    : stiffness_(share(pencil.stiffness())),
      mass_(share(pencil.mass())),
      largest_eigenvalue_(pencil.largest_eigenvalue()),
      settings_(std::move(settings)),
      iteration_(uses_own_cycle(pencil, settings_) ? std::make_shared<BlockCg>() : nullptr) {}

Handle<Mat> ShiftedSolvers::matrix_for(double shift) const {
  Handle<Mat> matrix = share(stiffness_.get());
  if (shift == 0) return matrix;
  check(MatDuplicate(stiffness_, MAT_COPY_VALUES, matrix.put()));
  check(MatAXPY(matrix, shift, mass_, SAME_NONZERO_PATTERN));
  return matrix;
}

Hierarchy ShiftedSolvers::levels_for(double shift) {
  if (masses_.empty()) {
    Hierarchy levels = coarsen(stiffness_, settings_.dimension, settings_.expected_solves);
    if (shift == 0) return levels;
    masses_ = on_levels(levels, mass_);
    levels_ = std::move(levels);
  }
  return shifted(levels_, shift, masses_);
}

LinearSolver ShiftedSolvers::make_solver(double shift) {
  const Phase phase("solver_set_up");
  const std::string& prefix = settings_.prefix;
  if (settings_.analysis) {
    auto factor = std::make_unique<Cholesky>(*settings_.analysis);
    factor->factorise(shift);
    return LinearSolver::with_factor(matrix_for(shift), prefix, std::move(factor));
  }
  constexpr double mass_like = 20;
  const bool needs_levels = shift * mass_like <= largest_eigenvalue_;
  if (iteration_ && needs_levels)
    return LinearSolver::with_cycle(levels_for(shift), prefix, iteration_);

  Handle<Mat> matrix = matrix_for(shift);
  if (settings_.direct) return LinearSolver::with_distributed_factor(matrix, matrix, prefix);
  if (needs_levels)
    return LinearSolver::multigrid(matrix, prefix, settings_.dimension, settings_.expected_solves);
  if (!iteration_) return LinearSolver::jacobi(matrix, prefix);
  Hierarchy one_level;
  one_level.operators.push_back(std::move(matrix));
  return LinearSolver::with_cycle(one_level, prefix, iteration_);
}

LinearSolver& ShiftedSolvers::solver_for(double shift) {
  auto entry = solvers_.find(shift);
  if (entry == solvers_.end()) entry = solvers_.emplace(shift, make_solver(shift)).first;
  return entry->second;
}

void ShiftedSolvers::solve(double shift, Block& block) {
  LinearSolver& solver = solver_for(shift);
  solver.solve(block, tolerance_);
  solves_ += block.used();
  most_iterations_ = std::max(most_iterations_, solver.most_iterations());
  // For a single sample, each shift's solver takes over the memory of the one before. A shift that
  // comes again shows that there is more work than was expected.
  if (shift != 0 && settings_.expected_solves <= 1 && used_once_.insert(shift).second)
    solvers_.erase(shift);
}

void ShiftedSolvers::keep_unshifted_only() {
  solvers_.erase(solvers_.upper_bound(0), solvers_.end());
}

void ShiftedSolvers::make_room_for(const std::vector<double>& shifts) {
  const std::size_t missing = std::count_if(
      shifts.begin(), shifts.end(), [&](double shift) { return solvers_.count(shift) == 0; });
  for (auto entry = solvers_.begin();
       entry != solvers_.end() && solvers_.size() + missing > settings_.most_solvers;) {
    const bool wanted =
        entry->first == 0 || std::count(shifts.begin(), shifts.end(), entry->first) > 0;
    entry = wanted ? std::next(entry) : solvers_.erase(entry);
  }
}

}  // namespace whittle
