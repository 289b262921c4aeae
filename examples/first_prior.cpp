// Makes a prior, draws a sample, and hands the precision and covariance to a KSP.
// Try: mpiexec -n 2 build/examples/example_first_prior -prior_range 0.1 -ksp_monitor
#include <petscksp.h>
#include <whittle/whittle.hpp>

#include "example.hpp"

namespace {

/// Denoises a sample: solves (Q + I / noise^2) u = sample / noise^2.
PetscErrorCode run() {
  const whittle::Handle<DM> dm = whittle::load_mesh(PETSC_COMM_WORLD, "square:48");
  const whittle::Prior prior(dm, {/*sigma=*/2, /*range=*/0.3});
  prior.view();

  const whittle::Handle<Vec> sample = prior.create_vector();
  prior.sample(/*seed=*/1, /*index=*/0, sample);
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "negative log-density of a sample: %g\n",
                        prior.negative_log_density(sample)));

  constexpr double weight = 0.01;
  whittle::Handle<Mat> identity;
  whittle::Handle<Mat> hessian;
  PetscInt rows = 0;
  PetscCall(VecGetLocalSize(sample, &rows));
  PetscCall(MatCreateConstantDiagonal(PETSC_COMM_WORLD, rows, rows, PETSC_DETERMINE,
                                      PETSC_DETERMINE, weight, identity.put()));
  const std::array<Mat, 2> terms{prior.precision(), identity};
  PetscCall(MatCreateComposite(PETSC_COMM_WORLD, 2, terms.data(), hessian.put()));

  whittle::Handle<KSP> solver;
  PC preconditioner = nullptr;
  PetscCall(KSPCreate(PETSC_COMM_WORLD, solver.put()));
  PetscCall(KSPSetOperators(solver, hessian, prior.covariance()));
  PetscCall(KSPSetType(solver, KSPCG));
  PetscCall(KSPGetPC(solver, &preconditioner));
  PetscCall(PCSetType(preconditioner, PCMAT));
  PetscCall(KSPSetErrorIfNotConverged(solver, PETSC_TRUE));
  PetscCall(KSPSetFromOptions(solver));

  const whittle::Handle<Vec> smooth = prior.create_vector();
  PetscInt iterations = 0;
  PetscCall(VecScale(sample, weight));
  PetscCall(KSPSolve(solver, sample, smooth));
  PetscCall(KSPGetIterationNumber(solver, &iterations));
  return PetscPrintf(PETSC_COMM_WORLD, "CG took %" PetscInt_FMT " iterations\n", iterations);
}

}  // namespace

int main(int count, char** words) {
  return example::with_petsc(count, words, [] { example::require(run()); });
}
