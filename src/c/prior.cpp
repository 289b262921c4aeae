// The C interface to a prior and its parameters.
#include "whittle/prior.hpp"

#include <algorithm>

#include "c/interface.hpp"
#include "whittle/mesh.hpp"
#include "whittle/options.hpp"

using namespace whittle;

struct WhittlePriorObject {
  MPI_Comm comm = MPI_COMM_NULL;
  Handle<DM> dm;
  Handle<Vec> mean;
  SpaceOptions space_options;
  std::optional<Discretisation> matrices;
  std::string prefix;
  PriorParameters parameters;
  std::optional<Space> space;
  std::optional<Prior> prior;
};

namespace {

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
    object.space.emplace(object.dm, object.space_options);
    object.prior.emplace(*object.space, object.parameters, object.prefix);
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

/// Calls one of the functions of a WhittleGaussian.
template <class Function, class... Arguments>
PetscErrorCode as_gaussian(WhittlePrior prior, Function function, Arguments... arguments) {
  if (const PetscErrorCode code = WhittlePriorSetUp(prior); code != 0) return code;
  WhittleGaussianObject object{prior->prior.value(), prior->prefix};
  return function(&object, arguments...);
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
  return before_set_up(prior, [&] { prior->space_options.field = field; });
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

PetscErrorCode WhittlePriorCreatePointValues(WhittlePrior prior, PetscInt count,
                                             const PetscReal* coordinates, Mat* map) {
  return after_set_up(prior, [&](const Prior& /*ready*/) {
    if (!prior->space) throw InputError("values at points need a DM, and not only matrices");
    require_sign(count, Sign::positive, "the number of points");
    const std::string& inner = prior->parameters.inner;
    const Space space = inner.empty() ? *prior->space : prior->space->region(inner);
    const int dimension = space.space_dimension();
    std::vector<Space::Point> points(count, Space::Point{});
    for (PetscInt i = 0; i < count; ++i)
      std::copy_n(present(coordinates) + i * dimension, dimension, points[i].begin());
    *present(map) = space.point_values(points).release();
  });
}

PetscErrorCode WhittlePriorCreateGaussian(WhittlePrior prior, WhittleGaussian* gaussian) {
  return after_set_up(prior, [&](const Prior& ready) {
    present(gaussian);
    *gaussian = new WhittleGaussianObject{ready, prior->prefix};
  });
}

PetscErrorCode WhittlePriorComputeVariance(WhittlePrior prior, Vec variance) {
  return as_gaussian(prior, &WhittleGaussianComputeVariance, variance);
}

PetscErrorCode WhittlePriorComputeModes(WhittlePrior prior, PetscInt count, PetscReal* eigenvalues,
                                        Mat* modes) {
  return as_gaussian(prior, &WhittleGaussianComputeModes, count, eigenvalues, modes);
}

PetscErrorCode WhittlePriorSetUpMapEstimate(WhittlePrior prior, Tao tao,
                                            WhittleMisfitFunction value_and_gradient,
                                            WhittleHessianFunction hessian_product, void* context) {
  const WhittleMisfit misfit{value_and_gradient, hessian_product, nullptr, context};
  return as_gaussian(prior, &WhittleGaussianSetUpMapEstimate, tao, &misfit);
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
