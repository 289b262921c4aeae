#include "solve/shifted_solvers.hpp"

#include <algorithm>

#include "petsc/objects.hpp"

namespace whittle {

ShiftedSolvers::ShiftedSolvers(const Pencil& pencil, SolverSettings settings)
    : stiffness_(share(pencil.stiffness())),
      mass_(share(pencil.mass())),
      largest_eigenvalue_(pencil.largest_eigenvalue()),
      settings_(std::move(settings)) {}

LinearSolver ShiftedSolvers::make_solver(double shift) const {
  const Phase phase("solver_set_up");
  Handle<Mat> matrix = share(stiffness_.get());
  if (shift != 0) {
    check(MatDuplicate(stiffness_, MAT_COPY_VALUES, matrix.put()));
    check(MatAXPY(matrix, shift, mass_, SAME_NONZERO_PATTERN));
  }
  if (settings_.analysis) {
    auto factor = std::make_unique<Cholesky>(*settings_.analysis);
    factor->factorise(shift);
    return LinearSolver::with_factor(matrix, settings_.prefix, std::move(factor));
  }
  if (settings_.direct)
    return LinearSolver::with_distributed_factor(matrix, matrix, settings_.prefix);
  constexpr double mass_like = 20;
  if (shift * mass_like > largest_eigenvalue_)
    return LinearSolver::jacobi(matrix, settings_.prefix);
  return LinearSolver::multigrid(matrix, settings_.prefix, settings_.dimension,
                                 settings_.expected_solves);
}

LinearSolver& ShiftedSolvers::solver_for(double shift) {
  auto entry = solvers_.find(shift);
  if (entry == solvers_.end()) entry = solvers_.emplace(shift, make_solver(shift)).first;
  return entry->second;
}

void ShiftedSolvers::solve(double shift, Block& block) {
  LinearSolver& solver = solver_for(shift);
  solver.solve(block);
  solves_ += block.used();
  most_iterations_ = std::max(most_iterations_, solver.most_iterations());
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
