#include "whittle/posterior.hpp"

#include <cmath>

#include "infer/cached_diagonal.hpp"
#include "infer/conditioning.hpp"
#include "infer/sampled_variance.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

using SharedConditioning = std::shared_ptr<const Conditioning>;

/// The Hessian in the field f and the coefficients b, with b eliminated. The energy is that of
/// f - F b under the prior, plus that of the misfit H f + E b.
class PosteriorPrecision {
 public:
  explicit PosteriorPrecision(SharedConditioning given) : given_(std::move(given)) {}

  void apply(ConstColumns input, Columns output) {
    const Gain& gain = *given_->gain;
    copy(applied(gain.prior().precision(), input), output);
    add(1, back_projected(gain.map(), weighted(observed(gain.map(), input))), output);
    if (given_->estimates.empty()) return;

    if (!trend_) trend_ = trend_blocks();
    DenseMatrix coefficients = inner_products(comm_of(gain.map()), trend_->coupling, input);
    solve_lower(trend_->factor, false, coefficients.all());
    solve_lower(trend_->factor, true, coefficients.all());
    multiply(trend_->coupling, coefficients, output, -1, 1);
  }

 private:
  struct TrendBlocks {
    DenseMatrix coupling;  ///< Between f and b.
    DenseMatrix factor;    ///< Of the block of b alone.
  };

  DenseMatrix weighted(DenseMatrix data) const {
    given_->gain->kriging().error_factor().solve(false, data.all());
    given_->gain->kriging().error_factor().solve(true, data.all());
    return data;
  }

  TrendBlocks trend_blocks() const {
    const Gain& gain = *given_->gain;
    const DenseMatrix fields = product_of(given_->fields, given_->root);
    const DenseMatrix beyond = product_of(given_->beyond_fields, given_->root);
    DenseMatrix coupling = applied(gain.prior().precision(), fields);
    DenseMatrix own = inner_products(comm_of(gain.map()), fields, coupling);
    add(1, inner_products(PETSC_COMM_SELF, beyond, weighted(beyond)), own.all());
    add(-1, back_projected(gain.map(), weighted(beyond)), coupling.all());
    if (!factorise_lower(own)) throw Error("the posterior's precision has lost its digits");
    return {std::move(coupling), std::move(own)};
  }

  SharedConditioning given_;
  std::optional<TrendBlocks> trend_;  ///< Found at the first product.
};

/// [(I - K H) S, K R^1/2]. On each rank, the noise of its observations follows the prior's.
Handle<Mat> posterior_root(const std::shared_ptr<const Gain>& gain) {
  Mat root = gain->prior().square_root();
  const PetscInt prior_noise = local_columns_of(root);
  const PetscInt own = local_rows_of(gain->map());
  const LinearMap forward = [=](ConstColumns noise, Columns fields) {
    copy(applied(root, rows_from(noise, 0, prior_noise)), fields);
    DenseMatrix errors = all_rows(gain->map(), rows_from(noise, prior_noise, own));
    gain->kriging().error_factor().multiply(false, errors.all());
    gain->correct(std::move(errors), fields);
  };
  const LinearMap backward = [=](ConstColumns fields, Columns noise) {
    DenseMatrix data = gain->apply_transpose(fields);
    DenseMatrix rest = back_projected(gain->map(), data);
    scale(-1, rest.all());
    add(1, fields, rest.all());
    copy(applied_transpose(root, rest), rows_from(noise, 0, prior_noise));
    gain->kriging().error_factor().multiply(true, data.all());
    copy(own_rows(gain->map(), data), rows_from(noise, prior_noise, own));
  };
  return make_shell(
      comm_of(root),
      {"posterior square root", local_rows_of(root), prior_noise + own, forward, backward, {}});
}

std::shared_ptr<GaussianParts> posterior_parts(const SharedConditioning& given) {
  const std::shared_ptr<const Gain> gain(given, &*given->gain);
  const Gaussian& prior = gain->prior();
  MPI_Comm comm = comm_of(prior.mean());
  const PetscInt rows = local_rows_of(prior.covariance());
  auto parts = std::make_shared<GaussianParts>();
  parts->mean = prior.create_vector();
  set_values(parts->mean, given->mean);
  parts->unit = unit_field(prior);

  const LinearMap covariance = [gain](ConstColumns input, Columns output) {
    gain->apply_covariance(input, output);
  };
  // The precision route subtracts nothing from the prior's variance.
  const auto inherited_error = [given] {
    return given->route == Route::covariance ? parts_of(given->gain->prior()).variance_error() : 0;
  };
  const Sampler draw = [given](std::uint64_t seed, std::uint64_t first, Columns fields) {
    given->draw(seed, first, fields);
  };
  const auto diagonal = cached_diagonal([=] {
    std::vector<double> variances = gain->variances();
    mend_by_sampling(gain->prior(), inherited_error(), draw, given->mean, variances);
    return variances;
  });
  const LinearMap precision = [hessian = std::make_shared<PosteriorPrecision>(given)](
                                  ConstColumns input, Columns output) {
    hessian->apply(input, output);
  };
  parts->variance_error = [=] { return error_after_sampling(inherited_error()); };
  parts->covariance =
      make_shell(comm, {"posterior covariance", rows, rows, covariance, {}, diagonal});
  parts->precision = make_shell(comm, {"posterior precision", rows, rows, precision, {}, {}});
  parts->square_root = posterior_root(gain);
  parts->mass = parts_of(prior).mass;
  parts->draw = draw;
  parts->total_variance = [gain] { return gain->total_variance(); };
  parts->observations = parts_of(prior).observations + rows_of(gain->map());
  parts->residuals = given->residuals;
  parts->conditioning = given;
  return parts;
}

}  // namespace

Posterior::Posterior(const Gaussian& prior, const Observations& observations, MeanModel mean)
    : Gaussian(posterior_parts(
          std::make_shared<Conditioning>(prior, observations, mean == MeanModel::plus_constant))) {}

double Posterior::log_likelihood() const {
  return parts_of(*this).conditioning->log_likelihood;
}

double Posterior::constant() const {
  const Conditioning& given = *parts_of(*this).conditioning;
  return given.has_constant ? given.estimates.front() : 0;
}

const std::vector<Coefficient>& Posterior::coefficients() const {
  return parts_of(*this).conditioning->coefficients;
}

Route Posterior::route() const {
  return parts_of(*this).conditioning->route;
}

Moments lognormal_moments(const Moments& of_logarithm) {
  const auto& [means, variances] = of_logarithm;
  if (means.size() != variances.size()) throw InputError("each mean needs one variance");
  Moments result;
  for (std::size_t i = 0; i < means.size(); ++i) {
    const double mean = std::exp(means[i] + variances[i] / 2);
    result.mean.push_back(mean);
    result.variance.push_back(mean * mean * std::expm1(variances[i]));
  }
  return result;
}

}  // namespace whittle
