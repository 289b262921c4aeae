// The C interface to the check of derivatives, the MAP point, the Laplace approximation and chains.
#include <cmath>

#include "c/interface.hpp"
#include "whittle/chain.hpp"
#include "whittle/derivative_check.hpp"

using namespace whittle;

struct WhittleChainObject {
  Chain chain;
  Gaussian reference;
};

namespace {

Misfit misfit_from(const WhittleMisfit* pointer) {
  const WhittleMisfit given = *present(pointer);
  Misfit misfit;
  if (given.value_and_gradient != nullptr) {
    misfit.value_and_gradient = [given](Vec field, Vec gradient) {
      double value = NAN;
      check(given.value_and_gradient(field, &value, gradient, given.context));
      return value;
    };
  }
  if (given.hessian_product != nullptr) {
    misfit.hessian_product = [given](Vec direction, Vec product) {
      check(given.hessian_product(direction, product, given.context));
    };
  }
  if (given.value != nullptr) {
    misfit.value = [given](Vec field) {
      double value = NAN;
      check(given.value(field, &value, given.context));
      return value;
    };
  }
  return misfit;
}

ChainOptions options_from(const WhittleChainOptions* given, const WhittleMisfit* misfit) {
  ChainOptions options;
  if (given == nullptr) return options;
  options.seed = given->seed;
  options.burn_in = given->burn_in;
  if (given->step_size != 0) options.step_size = given->step_size;
  options.target_acceptance = given->target_acceptance;
  options.start = given->start;
  options.position = given->position;
  if (given->quantity_count == 0 && given->quantities == nullptr) return options;
  require_sign(given->quantity_count, Sign::positive, "the number of quantities");
  options.quantities = [function = present(given->quantities), count = given->quantity_count,
                        context = present(misfit)->context](Vec field) {
    std::vector<double> values(count, NAN);
    check(function(field, values.data(), context));
    return values;
  };
  return options;
}

const Laplace& laplace_in(WhittleGaussian gaussian) {
  const std::optional<Laplace>& laplace = present(gaussian)->laplace;
  if (!laplace) throw InputError("this Gaussian does not come from WhittleLaplaceCreate()");
  return *laplace;
}

WhittleVerdict verdict_from(DerivativeCheck::Verdict verdict) {
  using Verdict = DerivativeCheck::Verdict;
  return verdict == Verdict::right         ? WHITTLE_VERDICT_RIGHT
         : verdict == Verdict::wrong       ? WHITTLE_VERDICT_WRONG
         : verdict == Verdict::approximate ? WHITTLE_VERDICT_APPROXIMATE
                                           : WHITTLE_VERDICT_UNKNOWN;
}

WhittleTrace summary_of(const Trace& trace) {
  return {trace.values.data(), trace.mean(), trace.variance(), trace.effective_sample_size(),
          trace.standard_error()};
}

}  // namespace

PetscErrorCode WhittleCheckDerivatives(WhittleGaussian prior, const WhittleMisfit* misfit,
                                       Vec field, PetscViewer viewer, WhittleVerdict* gradient,
                                       WhittleVerdict* hessian) {
  return at_callback_edge([&] {
    const DerivativeCheck found =
        check_derivatives(present(prior)->gaussian, misfit_from(misfit), field);
    if (viewer != nullptr) check(PetscViewerASCIIPrintf(viewer, "%s\n", found.text.c_str()));
    if (gradient != nullptr) *gradient = verdict_from(found.gradient);
    if (hessian != nullptr) *hessian = verdict_from(found.hessian);
  });
}

PetscErrorCode WhittleGaussianSetUpMapEstimate(WhittleGaussian prior, Tao tao,
                                               const WhittleMisfit* misfit) {
  return at_callback_edge(
      [&] { set_up_map_estimate(present(tao), present(prior)->gaussian, misfit_from(misfit)); });
}

PetscErrorCode WhittleLaplaceOptionsInitialize(WhittleLaplaceOptions* options) {
  return at_callback_edge([&] {
    const LaplaceOptions usual;
    *present(options) = {usual.tolerance, usual.most_rank, usual.map.start, usual.map.tolerance,
                         usual.map.most_steps};
  });
}

PetscErrorCode WhittleLaplaceCreate(WhittleGaussian prior, const WhittleMisfit* misfit,
                                    const WhittleLaplaceOptions* options,
                                    WhittleGaussian* laplace) {
  return at_callback_edge([&] {
    present(laplace);
    LaplaceOptions chosen;
    if (options != nullptr) {
      chosen = {options->tolerance,
                options->most_rank,
                {options->start, options->map_tolerance, options->most_steps}};
    }
    const Laplace approximation(present(prior)->gaussian, misfit_from(misfit), chosen);
    *laplace = new WhittleGaussianObject{approximation, prior->prefix, approximation};
  });
}

PetscErrorCode WhittleLaplaceGetInfo(WhittleGaussian laplace, WhittleLaplaceInfo* info) {
  return at_callback_edge([&] {
    const Laplace& approximation = laplace_in(laplace);
    const MapEstimate& estimate = approximation.map_estimate();
    *present(info) = {count_of(approximation.eigenvalues()),
                      approximation.eigenvalues().data(),
                      approximation.cut_short() ? PETSC_TRUE : PETSC_FALSE,
                      approximation.information_gain(),
                      approximation.hessian_products(),
                      estimate.misfit,
                      estimate.newton_steps,
                      estimate.hessian_products};
  });
}

PetscErrorCode WhittleChainOptionsInitialize(WhittleChainOptions* options) {
  return at_callback_edge([&] {
    const ChainOptions usual;
    *present(options) = {};
    options->burn_in = usual.burn_in;
    options->target_acceptance = usual.target_acceptance;
  });
}

PetscErrorCode WhittleChainCreatePCN(WhittleGaussian prior, const WhittleMisfit* misfit,
                                     const WhittleChainOptions* options, WhittleChain* chain) {
  return at_callback_edge([&] {
    present(chain);
    const Gaussian& reference = present(prior)->gaussian;
    *chain = new WhittleChainObject{
        Chain::pcn(reference, misfit_from(misfit), options_from(options, misfit)), reference};
  });
}

PetscErrorCode WhittleChainCreateGeneralisedPCN(WhittleGaussian laplace,
                                                const WhittleMisfit* misfit,
                                                const WhittleChainOptions* options,
                                                WhittleChain* chain) {
  return at_callback_edge([&] {
    present(chain);
    const Laplace& reference = laplace_in(laplace);
    *chain = new WhittleChainObject{
        Chain::generalised_pcn(reference, misfit_from(misfit), options_from(options, misfit)),
        reference};
  });
}

PetscErrorCode WhittleChainDestroy(WhittleChain* chain) {
  return at_callback_edge([&] { delete std::exchange(*present(chain), nullptr); });
}

PetscErrorCode WhittleChainRun(WhittleChain chain, PetscInt64 steps) {
  return at_callback_edge([&] { present(chain)->chain.run(steps); });
}

PetscErrorCode WhittleChainGetInfo(WhittleChain chain, WhittleChainInfo* info) {
  return at_callback_edge([&] {
    const Chain& own = present(chain)->chain;
    *present(info) = {own.steps(), own.failures(), own.acceptance_rate(), own.step_size(),
                      static_cast<PetscInt64>(own.position())};
  });
}

PetscErrorCode WhittleChainGetMisfits(WhittleChain chain, WhittleTrace* trace) {
  return at_callback_edge([&] { *present(trace) = summary_of(present(chain)->chain.misfits()); });
}

PetscErrorCode WhittleChainGetQuantity(WhittleChain chain, PetscInt index, WhittleTrace* trace) {
  return at_callback_edge([&] {
    const std::vector<Trace>& traces = present(chain)->chain.quantities();
    if (index < 0 || index >= count_of(traces))
      throw InputError("the chain has no quantity " + std::to_string(index));
    *present(trace) = summary_of(traces[index]);
  });
}

PetscErrorCode WhittleChainCopyFields(WhittleChain chain, Vec mean, Vec variance, Vec field) {
  return at_callback_edge([&] {
    const auto& [own, reference] = *present(chain);
    if (mean != nullptr) copy_field(reference, own.mean(), mean);
    if (variance != nullptr) copy_field(reference, own.variance(), variance);
    if (field != nullptr) copy_field(reference, own.field(), field);
  });
}
