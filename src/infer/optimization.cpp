#include "whittle/optimization.hpp"

#include "algebra/products.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"

namespace whittle {
namespace {

struct MapProblem {
  Gaussian prior;
  Misfit misfit;
  Handle<Vec> work = prior.create_vector();
  Handle<Vec> other_work = prior.create_vector();
  Handle<Vec> evaluated_at = prior.create_vector();
  bool evaluated = false;

  double evaluate(Vec field, Vec gradient) {
    const double value =
        misfit.value_and_gradient(field, gradient) + prior.negative_log_density(field, work);
    check(VecAXPY(gradient, 1, work));
    check(VecCopy(field, evaluated_at));
    evaluated = true;
    return value;
  }

  /// A line search may have left the misfit at a trial point.
  void move_to(Vec field) {
    PetscBool there = PETSC_FALSE;
    check(VecEqual(field, evaluated_at, &there));
    if (!evaluated || !there) evaluate(field, other_work);
  }

  void apply_hessian(ConstColumns input, Columns output) {
    copy(applied(prior.precision(), input), output);
    for (PetscInt column = 0; column < input.count; ++column) {
      copy(input.slice(column, 1), WriteAccess(work));
      misfit.hessian_product(work, other_work);
      add(1, ReadAccess(other_work), output.slice(column, 1));
    }
  }
};

Mat covariance_in(PC preconditioner) {
  Mat covariance = nullptr;
  check(PCShellGetContext(preconditioner, &covariance));
  return covariance;
}

}  // namespace

void precondition_with(const Gaussian& prior, PC preconditioner) {
  check(PCSetType(preconditioner, PCSHELL));
  check(PCShellSetName(preconditioner, "Whittle covariance"));
  check(PetscObjectCompose(as_object(preconditioner), "whittle_covariance",
                           as_object(prior.covariance())));
  check(PCShellSetContext(preconditioner, prior.covariance()));
  check(PCShellSetApply(preconditioner, [](PC shell, Vec input, Vec output) {
    return at_callback_edge([&] { check(MatMult(covariance_in(shell), input, output)); });
  }));
}

void set_up_map_estimate(Tao tao, const Gaussian& prior, Misfit misfit) {
  if (!misfit.value_and_gradient || !misfit.hessian_product)
    throw InputError("the misfit needs both of its functions");
  // The Hessian owns the problem, and the Tao owns the Hessian.
  const auto problem = std::make_shared<MapProblem>(MapProblem{prior, std::move(misfit)});
  const PetscInt rows = local_rows_of(prior.covariance());
  const LinearMap product = [problem](ConstColumns input, Columns output) {
    problem->apply_hessian(input, output);
  };
  const Handle<Mat> hessian = make_shell(comm_of(tao), {"Hessian", rows, rows, product, {}, {}});

  const auto evaluate = [](Tao /*tao*/, Vec field, double* value, Vec gradient, void* context) {
    return at_callback_edge(
        [&] { *value = static_cast<MapProblem*>(context)->evaluate(field, gradient); });
  };
  const auto move = [](Tao /*tao*/, Vec field, Mat /*hessian*/, Mat /*approximation*/,
                       void* context) {
    return at_callback_edge([&] { static_cast<MapProblem*>(context)->move_to(field); });
  };
  check(TaoSetType(tao, TAONLS));
  check(TaoSetObjectiveAndGradient(tao, nullptr, evaluate, problem.get()));
  check(TaoSetHessian(tao, hessian, hessian, move, problem.get()));
  check(TaoSetGradientNorm(tao,
                           prior.covariance()));  // So that tolerances mean the same on any mesh.

  KSP solver = nullptr;
  PC preconditioner = nullptr;
  check(TaoGetKSP(tao, &solver));
  check(KSPSetType(solver, KSPCG));
  check(KSPSetNormType(solver, KSP_NORM_NATURAL));
  check(KSPSetTolerances(solver, 1e-3, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  check(KSPGetPC(solver, &preconditioner));
  precondition_with(prior, preconditioner);
}

}  // namespace whittle
