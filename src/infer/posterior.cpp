#include "whittle/posterior.hpp"

#include "infer/checked_observations.hpp"
#include "infer/gain.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

using SharedGain = std::shared_ptr<Gain>;

/// Q + H' inverse(R) H, with Q blind to a constant if that is unknown.
LinearMap posterior_precision(const SharedGain& gain) {
  return [gain](ConstColumns input, Columns output) {
    Mat precision = gain->prior().precision();
    copy(applied(precision, input), output);
    if (!gain->trend().empty()) {
      MPI_Comm comm = comm_of(precision);
      const std::vector<double> ones = unit_field(gain->prior());
      const DenseMatrix image = applied(precision, as_column(ones));
      multiply(image, inner_products(comm, image, input), output,
               -1 / inner_products(comm, image, as_column(ones))(0, 0), 1);
    }
    DenseMatrix data = observed(gain->map(), input);
    gain->data().error_factor().solve(false, data.all());
    gain->data().error_factor().solve(true, data.all());
    add(1, back_projected(gain->map(), data), output);
  };
}

/// [(I - K H) S, K R^1/2]. On each rank, the noise of its observations follows the prior's.
Handle<Mat> posterior_root(const SharedGain& gain) {
  Mat root = gain->prior().square_root();
  const PetscInt prior_noise = local_columns_of(root);
  const PetscInt own = local_rows_of(gain->map());
  const LinearMap forward = [=](ConstColumns noise, Columns fields) {
    copy(applied(root, rows_from(noise, 0, prior_noise)), fields);
    DenseMatrix errors = all_rows(gain->map(), rows_from(noise, prior_noise, own));
    gain->data().error_factor().multiply(false, errors.all());
    gain->correct(std::move(errors), fields);
  };
  const LinearMap backward = [=](ConstColumns fields, Columns noise) {
    DenseMatrix data = gain->apply_transpose(fields);
    DenseMatrix rest = back_projected(gain->map(), data);
    scale(-1, rest.all());
    add(1, fields, rest.all());
    copy(applied_transpose(root, rest), rows_from(noise, 0, prior_noise));
    gain->data().error_factor().multiply(true, data.all());
    copy(own_rows(gain->map(), data), rows_from(noise, prior_noise, own));
  };
  return make_shell(
      comm_of(root),
      {"posterior square root", local_rows_of(root), prior_noise + own, forward, backward, {}});
}

/// Matheron's rule: a prior sample, corrected towards the values plus fresh errors.
Sampler posterior_sampler(const SharedGain& gain, const std::vector<double>& values) {
  return [gain, values](std::uint64_t seed, std::uint64_t first, Columns fields) {
    const GaussianParts& prior = parts_of(gain->prior());
    prior.draw(seed, first, fields);
    DenseMatrix data(count_of(values), fields.count);
    fill_with_noise(seed, first,
                    noise_keys(NoiseUse::observations, prior.observations, data.rows()),
                    data.all());
    gain->data().error_factor().multiply(false, data.all());
    add_to_each(1, as_column(values), data.all());
    gain->correct(std::move(data), fields);
  };
}

}  // namespace

struct Posterior::Conditioned {
  std::shared_ptr<GaussianParts> parts;
  DataCovariance::Likelihood likelihood;
};

Posterior::Conditioned Posterior::condition(const Gaussian& prior, const Observations& observations,
                                            MeanModel mean) {
  MPI_Comm comm = comm_of(prior.mean());
  const PetscInt rows = local_rows_of(prior.covariance());
  std::vector<double> noise = noise_variances(observations, rows);
  const ObservationModel model(prior, observations.map, observations.within_cell);
  const auto gain =
      std::make_shared<Gain>(prior, model, std::move(noise), mean == MeanModel::plus_constant);
  std::vector<double> values = observations.values;
  add(-1, as_column(model.offsets()), as_column(values));
  std::vector<double> misfits = values;
  add(-1, observed(gain->map(), ReadAccess(prior.mean())), as_column(misfits));
  const DataCovariance::Likelihood likelihood = gain->data().likelihood(misfits, gain->trend());

  // Taking the constant out first keeps a large offset from costing digits.
  auto parts = std::make_shared<GaussianParts>();
  parts->mean = prior.create_vector();
  check(VecCopy(prior.mean(), parts->mean));
  parts->unit = unit_field(prior);
  add(likelihood.constant, as_column(*parts->unit), WriteAccess(parts->mean));
  gain->correct(DenseMatrix(as_column(values)), WriteAccess(parts->mean));

  const LinearMap covariance = [gain](ConstColumns input, Columns output) {
    gain->apply_covariance(input, output);
  };
  const auto diagonal = [gain](Columns output) {
    copy(as_column(gain->variances().pointwise), output);
  };
  parts->covariance =
      make_shell(comm, {"posterior covariance", rows, rows, covariance, {}, diagonal});
  parts->precision =
      make_shell(comm, {"posterior precision", rows, rows, posterior_precision(gain), {}, {}});
  parts->square_root = posterior_root(gain);
  parts->mass = parts_of(prior).mass;
  parts->draw = posterior_sampler(gain, values);
  parts->total_variance = [gain] {
    return gain->prior().total_variance() + gain->variances().total;
  };
  parts->observations = parts_of(prior).observations + count_of(values);
  parts->residuals = model.residuals_given(observations.values, gain->data().noise_variances());
  return {parts, likelihood};
}

Posterior::Posterior(const Gaussian& prior, const Observations& observations, MeanModel mean)
    : Posterior(condition(prior, observations, mean)) {}

Posterior::Posterior(const Conditioned& conditioned)
    : Gaussian(conditioned.parts),
      log_likelihood_(conditioned.likelihood.log_likelihood()),
      constant_(conditioned.likelihood.constant) {}

}  // namespace whittle
