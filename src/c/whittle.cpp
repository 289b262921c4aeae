#include "whittle/whittle.h"

#include <algorithm>

#include "petsc/objects.hpp"
#include "whittle/karhunen_loeve.hpp"
#include "whittle/mesh.hpp"
#include "whittle/optimization.hpp"
#include "whittle/options.hpp"
#include "whittle/prior.hpp"

using namespace whittle;

struct WhittlePriorObject {
  MPI_Comm comm = MPI_COMM_NULL;
  Handle<DM> dm;
  Handle<Vec> mean;
  SpaceOptions space;
  std::optional<Discretisation> matrices;
  std::string prefix;
  PriorParameters parameters;
  std::optional<Prior> prior;
};

namespace {

template <class Pointer>
Pointer present(Pointer pointer) {
  if (pointer == nullptr) throw InputError("an argument is null");
  return pointer;
}

PetscErrorCode before_set_up(WhittlePrior object, const std::function<void()>& change) {
  return at_callback_edge([&] {
    if (present(object)->prior)
      throw InputError("the prior is set up already; create another to change it");
    change();
  });
}

void set_up(WhittlePriorObject& object) {
  object.parameters.read_options = false;  // That is WhittlePriorSetFromOptions()'s work.
  if (object.matrices) {
    object.prior.emplace(*object.matrices, object.parameters, object.prefix);
  } else if (object.dm.get() != nullptr) {
    object.prior.emplace(Space(object.dm, object.space), object.parameters, object.prefix);
  } else {
    throw InputError("call WhittlePriorSetDM() or WhittlePriorSetMatrices() first");
  }
}

PetscErrorCode after_set_up(WhittlePrior object, const std::function<void(const Prior&)>& use) {
  return at_callback_edge([&] {
    if (!present(object)->prior) set_up(*object);
    use(*object->prior);
  });
}

}  // namespace

PetscErrorCode WhittleLoadMesh(MPI_Comm comm, const char* name, DM* dm) {
  return at_callback_edge([&] {
    *present(dm) = load_mesh(comm, present(name), {0, true}).release();
  });
}

PetscErrorCode WhittlePriorCreate(MPI_Comm comm, WhittlePrior* prior) {
  return at_callback_edge([&] {
    present(prior);
    *prior = new WhittlePriorObject;
    (*prior)->comm = comm;
  });
}

PetscErrorCode WhittlePriorDestroy(WhittlePrior* prior) {
  return at_callback_edge([&] { delete std::exchange(*present(prior), nullptr); });
}

PetscErrorCode WhittlePriorSetDM(WhittlePrior prior, DM dm) {
  return before_set_up(prior, [&] {
    prior->dm = share(present(dm));
    prior->matrices.reset();
  });
}

PetscErrorCode WhittlePriorSetField(WhittlePrior prior, PetscInt field) {
  return before_set_up(prior, [&] { prior->space.field = field; });
}

PetscErrorCode WhittlePriorSetMatrices(WhittlePrior prior, Mat stiffness, Mat mass,
                                       PetscInt dimension) {
  return before_set_up(prior, [&] {
    prior->matrices.emplace(stiffness, mass).dimension =
        static_cast<int>(std::clamp<PetscInt>(dimension, -1, 4));
    prior->dm = {};
  });
}

PetscErrorCode WhittlePriorSetFixedRows(WhittlePrior prior, IS rows) {
  return before_set_up(prior, [&] {
    if (!prior->matrices) throw InputError("call WhittlePriorSetMatrices() first");
    PetscInt first = 0;
    PetscInt last = 0;
    check(MatGetOwnershipRange(prior->matrices->stiffness, &first, &last));
    std::vector<bool> fixed(last - first, false);
    collectively(prior->comm, [&] {
      for (const PetscInt row : indices_of(present(rows))) {
        if (row < first || row >= last)
          throw InputError("each rank must name only its own rows as fixed");
        fixed[row - first] = true;
      }
    });
    prior->matrices->fixed = std::move(fixed);
  });
}

PetscErrorCode WhittlePriorSetOptionsPrefix(WhittlePrior prior, const char* prefix) {
  return before_set_up(prior, [&] { prior->prefix = prefix != nullptr ? prefix : ""; });
}

PetscErrorCode WhittlePriorSetSigmaAndRange(WhittlePrior prior, PetscReal sigma, PetscReal range) {
  return before_set_up(prior, [&] {
    prior->parameters.sigma = sigma;
    prior->parameters.range = range;
    prior->parameters.alpha = prior->parameters.gamma = std::nullopt;
    prior->parameters.ranges = prior->parameters.angles = {};
  });
}

PetscErrorCode WhittlePriorSetSigma(WhittlePrior prior, PetscReal sigma) {
  return before_set_up(prior, [&] {
    prior->parameters.sigma = sigma;
    prior->parameters.alpha = prior->parameters.gamma = std::nullopt;
  });
}

PetscErrorCode WhittlePriorSetExponent(WhittlePrior prior, PetscReal exponent) {
  return before_set_up(prior, [&] {
    prior->parameters.exponent = exponent;
    prior->parameters.nu.reset();
  });
}

PetscErrorCode WhittlePriorSetSmoothness(WhittlePrior prior, PetscReal nu) {
  return before_set_up(prior, [&] {
    prior->parameters.nu = nu;
    prior->parameters.exponent.reset();
  });
}

PetscErrorCode WhittlePriorSetMean(WhittlePrior prior, Vec mean) {
  return before_set_up(prior, [&] {
    prior->mean = share(present(mean));
    prior->parameters.mean = mean;
  });
}

PetscErrorCode WhittlePriorSetFromOptions(WhittlePrior prior) {
  return before_set_up(prior, [&] {
    prior->parameters.read_options = true;
    prior->parameters = with_options(prior->comm, prior->parameters, prior->prefix);
  });
}

PetscErrorCode WhittlePriorSetUp(WhittlePrior prior) {
  return after_set_up(prior, [](const Prior& /*ready*/) {});
}

PetscErrorCode WhittlePriorGetCovariance(WhittlePrior prior, Mat* covariance) {
  return after_set_up(prior,
                      [&](const Prior& ready) { *present(covariance) = ready.covariance(); });
}

PetscErrorCode WhittlePriorGetPrecision(WhittlePrior prior, Mat* precision) {
  return after_set_up(prior, [&](const Prior& ready) { *present(precision) = ready.precision(); });
}

PetscErrorCode WhittlePriorGetSquareRoot(WhittlePrior prior, Mat* square_root) {
  return after_set_up(prior,
                      [&](const Prior& ready) { *present(square_root) = ready.square_root(); });
}

PetscErrorCode WhittlePriorGetKSP(WhittlePrior prior, KSP* ksp) {
  return after_set_up(prior, [&](const Prior& ready) { *present(ksp) = ready.ksp(); });
}

PetscErrorCode WhittlePriorCreateSparsePrecision(WhittlePrior prior, Mat* matrix) {
  return after_set_up(prior, [&](const Prior& ready) {
    *present(matrix) = ready.sparse_precision().matrix.release();
  });
}

PetscErrorCode WhittlePriorComputeModes(WhittlePrior prior, PetscInt count, PetscReal* eigenvalues,
                                        Mat* modes) {
  return after_set_up(prior, [&](const Prior& ready) {
    KarhunenLoeveOptions options{count};
    options.prefix = prior->prefix;
    const KarhunenLoeve expansion(ready, options);
    std::copy(expansion.eigenvalues().begin(), expansion.eigenvalues().end(), present(eigenvalues));
    *present(modes) = share(expansion.modes()).release();
  });
}

PetscErrorCode WhittlePriorSetUpMapEstimate(WhittlePrior prior, Tao tao,
                                            WhittleMisfitFunction value_and_gradient,
                                            WhittleHessianFunction hessian_product, void* context) {
  return after_set_up(prior, [&](const Prior& ready) {
    const auto evaluate = [function = present(value_and_gradient), context](Vec field,
                                                                            Vec gradient) {
      double value = 0;
      check(function(field, &value, gradient, context));
      return value;
    };
    const auto multiply = [function = present(hessian_product), context](Vec direction,
                                                                         Vec product) {
      check(function(direction, product, context));
    };
    set_up_map_estimate(present(tao), ready, {evaluate, multiply});
  });
}

PetscErrorCode WhittlePriorGetMean(WhittlePrior prior, Vec* mean) {
  return after_set_up(prior, [&](const Prior& ready) { *present(mean) = ready.mean(); });
}

PetscErrorCode WhittlePriorSample(WhittlePrior prior, PetscInt64 seed, PetscInt64 index,
                                  Vec field) {
  return after_set_up(prior,
                      [&](const Prior& ready) { ready.sample(seed, index, present(field)); });
}

PetscErrorCode WhittlePriorView(WhittlePrior prior, PetscViewer viewer) {
  return after_set_up(prior, [&](const Prior& ready) { ready.view(viewer); });
}
