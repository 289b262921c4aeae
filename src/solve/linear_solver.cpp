#include "solve/linear_solver.hpp"

#include "petsc/objects.hpp"
#include "petsc/versions.hpp"
#include "solve/multigrid/boomeramg.hpp"

namespace whittle {
namespace {

constexpr double relative_tolerance = 5e-10;
constexpr PetscInt iteration_limit = 1000;

PetscErrorCode apply_factor(PC preconditioner, Vec right, Vec solution) {
  return at_callback_edge([&] {
    Cholesky* cholesky = nullptr;
    PetscInt rows = 0;
    check(PCShellGetContext(preconditioner, &cholesky));
    check(VecGetLocalSize(right, &rows));
    Block block;
    block.reshape(rows, 1, 1);
    copy_in(right, block, 0);
    cholesky->solve(block);
    copy_out(block, 0, solution);
  });
}

/// Whether the user wants more of the KSP than its tolerances, such as a monitor.
bool has_other_options(const std::string& prefix) {
  for (const char* start : {"view", "monitor", "converge", "norm", "cg", "initial", "guess", "atol",
                            "diagonal", "pc", "min", "knoll", "reuse", "error"}) {
    if (has_option_starting(prefix + "ksp_" + start)) return true;
  }
  return false;
}

/// Loosens a KSP's relative tolerance for as long as it lives.
class LooserTolerance {
 public:
  LooserTolerance(KSP ksp, double tolerance) : ksp_(ksp) {
    check(KSPGetTolerances(ksp, &relative_, &absolute_, &divergence_, &iterations));
    relative = std::max(relative_, tolerance);
    check(KSPSetTolerances(ksp, relative, absolute_, divergence_, iterations));
  }
  LooserTolerance(const LooserTolerance&) = delete;
  LooserTolerance& operator=(const LooserTolerance&) = delete;
  ~LooserTolerance() {
    static_cast<void>(KSPSetTolerances(ksp_, relative_, absolute_, divergence_, iterations));
  }

  double relative = 0;
  PetscInt iterations = 0;

 private:
  KSP ksp_;
  double relative_ = 0;
  double absolute_ = 0;
  double divergence_ = 0;
};

}  // namespace

LinearSolver::LinearSolver(Mat matrix, Mat approximation, const std::string& prefix, KSPType type) {
  check(KSPCreate(comm_of(matrix), ksp_.put()));
  check(KSPSetOptionsPrefix(ksp_, prefix.c_str()));
  check(KSPSetOperators(ksp_, matrix, approximation));
  check(KSPSetType(ksp_, type));
  // No absolute tolerance: the size of a right-hand side depends on the mesh's units.
  check(KSPSetTolerances(ksp_, relative_tolerance, 1e-300, PETSC_DEFAULT, iteration_limit));
  check(MatCreateVecs(approximation, solution_.put(), right_.put()));
}

PC LinearSolver::preconditioner() const {
  PC result = nullptr;
  check(KSPGetPC(ksp_, &result));
  return result;
}

void LinearSolver::set_up() {
  blame_input("the solver's options cannot be used", [&] { check(KSPSetFromOptions(ksp_)); });
  check(KSPSetUp(ksp_));
}

LinearSolver LinearSolver::with_cycle(const Hierarchy& hierarchy, const std::string& prefix,
                                      std::shared_ptr<BlockCg> iteration) {
  Mat matrix = hierarchy.operators[0];
  LinearSolver solver(matrix, matrix, prefix, KSPCG);
  solver.multigrid_ =
      std::make_unique<OwnMultigrid>(hierarchy, std::move(iteration), has_other_options(prefix));
  const auto apply = [](PC shell, Vec right, Vec solution) {
    return at_callback_edge([&] {
      OwnMultigrid* own = nullptr;
      check(PCShellGetContext(shell, &own));
      own->iteration->precondition(own->cycle, right, solution);
    });
  };
  const std::string name = "multigrid in single precision, on " +
                           std::to_string(solver.multigrid_->cycle.level_count()) + " levels";
  PC shell = solver.preconditioner();
  check(PCSetType(shell, PCSHELL));
  check(PCShellSetName(shell, name.c_str()));
  check(PCShellSetContext(shell, solver.multigrid_.get()));
  check(PCShellSetApply(shell, apply));
  solver.set_up();
  return solver;
}

LinearSolver LinearSolver::multigrid(Mat matrix, const std::string& prefix, int dimension,
                                     double expected_solves) {
  LinearSolver solver(matrix, matrix, prefix, KSPCG);
  check(PCSetType(solver.preconditioner(), has_hypre ? PCHYPRE : PCGAMG));
  const DefaultOptions defaults(prefix, boomeramg_defaults(prefix, dimension, expected_solves));
  solver.set_up();
  return solver;
}

LinearSolver LinearSolver::jacobi(Mat matrix, const std::string& prefix) {
  LinearSolver solver(matrix, matrix, prefix, KSPCG);
  check(PCSetType(solver.preconditioner(), PCJACOBI));
  solver.set_up();
  return solver;
}

LinearSolver LinearSolver::with_factor(Mat matrix, const std::string& prefix,
                                       std::unique_ptr<Cholesky> factor) {
  LinearSolver solver(matrix, matrix, prefix, KSPPREONLY);
  solver.factor_ = std::move(factor);
  PC shell = solver.preconditioner();
  check(PCSetType(shell, PCSHELL));
  check(PCShellSetName(shell, "supernodal Cholesky"));
  check(PCShellSetContext(shell, solver.factor_.get()));
  check(PCShellSetApply(shell, &apply_factor));
  solver.set_up();
  return solver;
}

LinearSolver LinearSolver::with_distributed_factor(Mat matrix, Mat approximation,
                                                   const std::string& prefix) {
  LinearSolver solver(matrix, approximation, prefix, KSPCG);
  check(KSPSetTolerances(solver.ksp_, 1e-13, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  check(PCSetType(solver.preconditioner(), PCCHOLESKY));
  check(PCFactorSetMatSolverType(solver.preconditioner(), MATSOLVERMUMPS));
  solver.set_up();
  return solver;
}

LinearSolver LinearSolver::with_approximate_inverse(Mat matrix, Mat inverse) {
  LinearSolver solver(matrix, inverse, "", KSPCG);
  check(KSPSetTolerances(solver.ksp_, PETSC_DEFAULT, PETSC_DEFAULT, 1e100, 10 * iteration_limit));
  check(PCSetType(solver.preconditioner(), PCMAT));
  return solver;
}

void LinearSolver::solve(ConstColumns rights, Columns solutions) {
  for (PetscInt column = 0; column < rights.count; ++column) {
    copy(rights.slice(column, 1), WriteAccess(right_));
    solve(right_, solution_);
    copy(ReadAccess(solution_), solutions.slice(column, 1));
  }
}

void LinearSolver::solve(Vec right, Vec solution) {
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt iterations = 0;
  check(KSPSolve(ksp_, right, solution));
  check(KSPGetConvergedReason(ksp_, &reason));
  check(KSPGetIterationNumber(ksp_, &iterations));
  record(reason, iterations);
}

void LinearSolver::record(KSPConvergedReason reason, PetscInt iterations) {
  most_iterations_ = std::max(most_iterations_, iterations);
  if (reason > 0) return;
  throw Error("a linear solve failed after " + std::to_string(iterations) + " iterations (" +
              KSPConvergedReasons[reason] + ")");
}

// A user may have changed the KSP since it was made.
bool LinearSolver::takes_whole_blocks() const {
  if (!multigrid_ || multigrid_->has_other_options) return false;
  if (!has_type(ksp_, KSPCG) || !has_type(preconditioner(), PCSHELL)) return false;
  OwnMultigrid* context = nullptr;
  check(PCShellGetContext(preconditioner(), &context));
  return context == multigrid_.get();
}

void LinearSolver::solve(Block& block, double tolerance) {
  if (factor_ && block.width() > 1 && has_type(ksp_, KSPPREONLY)) return factor_->solve(block);
  const LooserTolerance limits(ksp_, tolerance);
  if (block.width() == Cycle::block_width && takes_whole_blocks()) {
    const auto [reason, iterations] = multigrid_->iteration->solve(
        multigrid_->matrix, multigrid_->cycle, {limits.relative, limits.iterations}, block);
    return record(reason, iterations);
  }
  for (int column = 0; column < block.used(); ++column) {
    copy_out(block, column, right_);
    solve(right_, solution_);
    copy_in(solution_, block, column);
  }
}

}  // namespace whittle
