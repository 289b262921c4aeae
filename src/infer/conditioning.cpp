#include "infer/conditioning.hpp"

#include "infer/checked_observations.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {

DenseMatrix product_of(ConstColumns left, ConstColumns right) {
  DenseMatrix result(left.rows, right.count);
  if (left.count > 0 && right.count > 0) multiply(left, right, result.all());
  return result;
}

Conditioning::Conditioning(const Gaussian& prior, const Observations& observations,
                           bool with_constant)
    : has_constant(with_constant), has_field(with_constant ? 1 : 0, true) {
  const PetscInt rows = local_rows_of(prior.covariance());
  const std::vector<double> noise = noise_variances(observations, rows);
  std::vector<double> values = gaussian_values(observations);
  const std::vector<std::string> names = trend_names(observations.covariates, has_constant);
  fields = DenseMatrix(rows, count_of(names));
  if (has_constant) copy(as_column(unit_field(prior)), fields.first(1));
  for (const Covariate& covariate : observations.covariates) {
    if (covariate.field != nullptr) {
      const ReadAccess field(covariate.field);
      require_rows(prior.covariance(), field.rows, "the field of " + quote(covariate.name));
      copy(field, fields.all().slice(count_of(has_field), 1));
    }
    has_field.push_back(covariate.field != nullptr);
  }
  for (const std::string& name : names) coefficients.push_back({name});
  beyond_fields = beyond_fields_at(observations.map, observations.covariates);

  const ObservationModel model(prior, observations.map, observations.within_cell);
  DenseMatrix columns = beyond_fields;
  if (!names.empty()) add(1, observed(model.map(), fields), columns.all());
  const Trend trend(columns, names, has_constant);
  route = chosen_route(prior, model.map(), observations.route);
  SimpleKriging& kriging =
      gain.emplace(prior, model.map(), make_kriging(route, prior, model)).kriging();
  kriging.factorise(noise);

  const DenseMatrix expected = observed(model.map(), ReadAccess(prior.mean()));
  std::vector<double> misfits = values;
  add(-1, as_column(model.offsets()), as_column(misfits));
  add(-1, expected, as_column(misfits));
  const Trend::Estimate estimate = trend.estimate(kriging, std::move(misfits));
  coefficients = trend.coefficients(estimate);
  estimates = estimate.coefficients;
  root = estimate.root;
  log_likelihood = estimate.likelihood.log_likelihood() + log_jacobian(observations);
  if (!names.empty()) gain->add_trend(estimate.deviations, product_of(fields, root));

  // Taking the trend out first keeps a large offset from costing digits.
  trend_field = product_of(fields, as_column(estimates)).entries();
  detrended = estimate.residuals;
  add(1, expected, as_column(detrended));
  mean = kriging.krige(as_column(estimate.residuals)).entries();
  add(1, ReadAccess(prior.mean()), as_column(mean));
  add(1, as_column(trend_field), as_column(mean));

  add(-1, product_of(beyond_fields, as_column(estimates)), as_column(values));
  residuals = model.residuals_given(std::move(values), kriging.noise_variances());
  informs_residuals = residuals != nullptr && residuals != parts_of(prior).residuals;
}

DenseMatrix Conditioning::beyond_fields_at(Mat map,
                                           const std::vector<Covariate>& covariates) const {
  const DenseMatrix given = trend_values(covariates, false, rows_of(map));
  DenseMatrix result(rows_of(map), fields.columns());
  std::vector<bool> is_used(covariates.size(), false);
  for (PetscInt j = has_constant ? 1 : 0; j < result.columns(); ++j) {
    const std::string& name = coefficients[j].name;
    PetscInt place = 0;
    while (place < given.columns() && (is_used[place] || covariates[place].name != name)) ++place;
    if (place == given.columns()) {
      if (has_field[j]) continue;
      throw InputError("a prediction needs the values of the covariate " + quote(name));
    }
    is_used[place] = true;
    copy(given.all().slice(place, 1), result.all().slice(j, 1));
    if (has_field[j]) add(-1, observed(map, fields.all().slice(j, 1)), result.all().slice(j, 1));
  }
  for (std::size_t i = 0; i < covariates.size(); ++i) {
    if (!is_used[i])
      throw InputError("the posterior has no covariate " + quote(covariates[i].name));
  }
  return result;
}

DenseMatrix Conditioning::draw(std::uint64_t seed, std::uint64_t first, Columns samples) const {
  const GaussianParts& prior = parts_of(gain->prior());
  prior.draw(seed, first, samples);
  DenseMatrix data(count_of(detrended), samples.count);
  fill_with_noise(seed, first, noise_keys(NoiseUse::observations, prior.observations, data.rows()),
                  data.all());
  gain->kriging().error_factor().multiply(false, data.all());
  add_to_each(1, as_column(detrended), data.all());
  DenseMatrix deviations = gain->correct(std::move(data), samples);
  add_to_each(1, as_column(trend_field), samples);
  return deviations;
}

}  // namespace whittle
