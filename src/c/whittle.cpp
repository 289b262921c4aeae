#include "whittle/whittle.h"

#include "petsc/objects.hpp"
#include "prior/access.hpp"
#include "prior/parameter_options.hpp"
#include "whittle/mesh.hpp"

using namespace whittle;

struct WhittlePriorObject {
  MPI_Comm comm = MPI_COMM_NULL;
  Handle<DM> dm;
  Handle<Vec> mean;
  std::string prefix = "prior_";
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

PetscErrorCode after_set_up(WhittlePrior object, const std::function<void(const Prior&)>& use) {
  return at_callback_edge([&] {
    if (present(object)->dm.get() == nullptr) throw InputError("call WhittlePriorSetDM() first");
    if (!object->prior) {
      object->prior = PriorAccess::wrap(std::make_shared<PriorModel>(
          object->dm, object->parameters, object->prefix, std::make_shared<Timings>()));
    }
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
  return before_set_up(prior, [&] { prior->dm = share(present(dm)); });
}

PetscErrorCode WhittlePriorSetOptionsPrefix(WhittlePrior prior, const char* prefix) {
  return before_set_up(
      prior, [&] { prior->prefix = std::string(prefix != nullptr ? prefix : "") + "prior_"; });
}

PetscErrorCode WhittlePriorSetSigmaAndRange(WhittlePrior prior, PetscReal sigma, PetscReal range) {
  return before_set_up(prior, [&] {
    prior->parameters.sigma = sigma;
    prior->parameters.range = range;
    prior->parameters.alpha = prior->parameters.gamma = std::nullopt;
    prior->parameters.ranges = prior->parameters.angles = {};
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
    Options options(prior->comm, prior->prefix, "Whittle prior");
    prior->parameters = overridden(prior->parameters, options);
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
