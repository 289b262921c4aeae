#include "solve/pencil_solver.hpp"

#include "petsc/memory.hpp"
#include "petsc/objects.hpp"
#include "petsc/options.hpp"
#include "solve/fractional/rational.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// Each shifted system has a matrix and a preconditioner of its own.
void require_room_to_iterate(Mat mass, const Workload& work) {
  constexpr double copies = 2;
  MatInfo own{};
  check(MatGetInfo(mass, MAT_LOCAL, &own));
  const double matrix_bytes = own.nz_used * (sizeof(double) + sizeof(PetscInt));
  const bool is_fractional = work.factors > 1;
  require_memory(comm_of(mass), copies * work.factors * matrix_bytes,
                 is_fractional ? "this smoothness takes " + to_text(work.factors) + " solvers, and"
                               : "the solver",
                 std::string("use a coarser mesh, ") +
                     (is_fractional ? "the default smoothness, " : "") + "or more machines");
}

}  // namespace

PencilSolver::PencilSolver(std::shared_ptr<Pencil> pencil, PencilSolverSettings settings)
    : comm_(comm_of(pencil->mass())), pencil_(std::move(pencil)), settings_(std::move(settings)) {
  constexpr double usable = 0.8;
  bytes_ = settings_.bytes ? *settings_.bytes : usable * free_bytes_per_rank(comm_);
}

std::int64_t PencilSolver::shift_count(double power) const {
  const double fraction = SplitPower(power).fraction;
  const FractionalSettings& fractional = settings_.fractional;
  if (fraction == 0) return 0;
  if (fractional.sinc) return fractional.sinc->shift_count(fraction);
  return count_of(
      rational_power(fraction, {1, pencil_->largest_eigenvalue()}, fractional.tolerance));
}

Workload PencilSolver::workload() const {
  constexpr double gmres_factors = 3;
  constexpr double gmres_solves = 50;
  const auto [whole, fraction] = SplitPower(settings_.power);
  const bool gmres = settings_.fractional.sinc && fraction > 0;
  const double shifts = gmres ? gmres_factors : static_cast<double>(shift_count(settings_.power));
  return {static_cast<double>(rows_of(mass())),
          settings_.dimension,
          size_of(comm_),
          settings_.expected_products * (whole + (gmres ? gmres_solves : shifts)),
          shifts + (whole > 0 ? 1 : 0),
          analysis_ != nullptr};
}

const std::shared_ptr<const Cholesky>& PencilSolver::analysis() {
  if (analysis_) return analysis_;
  const Phase phase("solver_set_up");
  whole_ = size_of(comm_) == 1 ? pencil_ : std::make_shared<Pencil>(pencil_->replicated());
  // In 2D, nested dissection takes longer to find than it saves, unless there are many solves.
  const bool dissect =
      settings_.dimension == 3 || (settings_.dimension == 2 && workload().solves > 4000);
  collectively(comm_, [&] {
    analysis_ = std::make_shared<Cholesky>(
        whole_->stiffness(), whole_->mass(),
        dissect ? Ordering::nested_dissection : Ordering::minimum_degree);
  });
  return analysis_;
}

bool PencilSolver::fits(const Workload& work) {
  // The analysis knows, but is itself too large to try when the estimate is far out.
  const double estimate = estimated_factor_bytes(work);
  if (estimate < bytes() / 3 || estimate > 3 * bytes()) return estimate < bytes();
  const Cholesky& analysed = *analysis();
  return work.factors * analysed.factor_bytes() + analysed.workspace_bytes() + block_bytes(work) <
         bytes();
}

bool PencilSolver::inversion_fits() {
  Workload work = workload();
  work.factors = 1;
  return fits(work);
}

double PencilSolver::inversion_bytes() const {
  Workload work = workload();
  work.factors = 1;
  return estimated_factor_bytes(work);
}

InverseEntries PencilSolver::read_inverse_power(double power, std::size_t count,
                                                const InverseReader& read, double tolerance) {
  const Cholesky& analysed = *analysis();
  return whittle::read_inverse_power(comm_, *whole_, analysed, power, count, read, tolerance);
}

Powers& PencilSolver::solving() {
  if (solving_) return *solving_;
  const Phase phase("solver_set_up");
  const Workload work = workload();
  const auto asks_for = [&](const char* start) {
    return has_option_starting(settings_.prefix + start);
  };
  const bool own_preconditioner = asks_for("pc_");
  if (!settings_.direct) {
    const bool wants_iterations = own_preconditioner || asks_for("ksp_");
    settings_.direct = !wants_iterations && factor_is_faster(work) && fits(work);
  }
  SolverSettings solver{settings_.prefix, settings_.dimension, *settings_.direct, nullptr};
  solver.expected_solves = work.solves / work.factors;
  if (solver.direct && !own_preconditioner) {
    if (!fits(work)) {
      throw InputError("the direct solver needs about " +
                       to_text(estimated_factor_bytes(work) / 1e9, 2) +
                       " GB on each rank, and has " + to_text(bytes() / 1e9, 2) + "; use -" +
                       settings_.prefix + "solver amg, or raise -" + settings_.prefix + "memory");
    }
    solver.analysis = analysis();
    solver.most_solvers =
        static_cast<std::size_t>(std::min(1e6, bytes() / 2 / analysis_->factor_bytes()));
  } else {
    analysis_.reset();
    whole_.reset();
    require_room_to_iterate(mass(), work);
  }
  solving_ =
      std::make_unique<Powers>(comm_, local_rows_of(mass()), solver.analysis ? whole_ : pencil_,
                               solver, settings_.fractional);
  return *solving_;
}

Powers& PencilSolver::multiplying() {
  if (!multiplying_) {
    SolverSettings never_used;
    never_used.direct = true;  // For its wide blocks.
    multiplying_ = std::make_unique<Powers>(comm_, local_rows_of(mass()), pencil_, never_used,
                                            FractionalSettings{});
  }
  return *multiplying_;
}

}  // namespace whittle
