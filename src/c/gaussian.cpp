// The C interface to any Gaussian.
#include <algorithm>

#include "c/interface.hpp"
#include "whittle/karhunen_loeve.hpp"
#include "whittle/posterior.hpp"

using namespace whittle;

namespace {

template <class Object>
PetscErrorCode get(WhittleGaussian object, Object (Gaussian::*part)() const, Object* result) {
  return at_callback_edge([&] { *present(result) = (present(object)->gaussian.*part)(); });
}

}  // namespace

PetscErrorCode WhittleGaussianDestroy(WhittleGaussian* gaussian) {
  return at_callback_edge([&] { delete std::exchange(*present(gaussian), nullptr); });
}

PetscErrorCode WhittleGaussianGetMean(WhittleGaussian gaussian, Vec* mean) {
  return get(gaussian, &Gaussian::mean, mean);
}

PetscErrorCode WhittleGaussianGetCovariance(WhittleGaussian gaussian, Mat* covariance) {
  return get(gaussian, &Gaussian::covariance, covariance);
}

PetscErrorCode WhittleGaussianGetPrecision(WhittleGaussian gaussian, Mat* precision) {
  return get(gaussian, &Gaussian::precision, precision);
}

PetscErrorCode WhittleGaussianGetSquareRoot(WhittleGaussian gaussian, Mat* square_root) {
  return get(gaussian, &Gaussian::square_root, square_root);
}

PetscErrorCode WhittleGaussianGetMass(WhittleGaussian gaussian, Mat* mass) {
  return get(gaussian, &Gaussian::mass, mass);
}

PetscErrorCode WhittleGaussianSample(WhittleGaussian gaussian, PetscInt64 seed, PetscInt64 index,
                                     Vec field) {
  return at_callback_edge([&] { present(gaussian)->gaussian.sample(seed, index, present(field)); });
}

PetscErrorCode WhittleGaussianComputeVariance(WhittleGaussian gaussian, Vec variance) {
  return at_callback_edge([&] {
    const Gaussian& distribution = present(gaussian)->gaussian;
    const Handle<Vec> diagonal = distribution.create_vector();
    check(MatGetDiagonal(distribution.covariance(), diagonal));
    copy_field(distribution, diagonal, variance);
  });
}

PetscErrorCode WhittleGaussianComputeModes(WhittleGaussian gaussian, PetscInt count,
                                           PetscReal* eigenvalues, Mat* modes) {
  return at_callback_edge([&] {
    KarhunenLoeveOptions options{count};
    options.prefix = present(gaussian)->prefix;
    const KarhunenLoeve expansion(gaussian->gaussian, options);
    std::copy(expansion.eigenvalues().begin(), expansion.eigenvalues().end(), present(eigenvalues));
    present(modes);
    *modes = share(expansion.modes()).release();
  });
}

PetscErrorCode WhittleGaussianCondition(WhittleGaussian prior, Mat map, const PetscReal* values,
                                        const PetscReal* noise, PetscReal* log_likelihood,
                                        WhittleGaussian* posterior) {
  return at_callback_edge([&] {
    present(posterior);
    const PetscInt count = rows_of(present(map));
    Observations observations{map};
    observations.values.assign(present(values), values + count);
    if (noise != nullptr) observations.noise.assign(noise, noise + count);
    const Posterior conditioned(present(prior)->gaussian, observations);
    if (log_likelihood != nullptr) *log_likelihood = conditioned.log_likelihood();
    *posterior = new WhittleGaussianObject{conditioned, prior->prefix};
  });
}
