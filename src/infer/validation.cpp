#include "whittle/validation.hpp"

#include <cmath>
#include <numeric>

#include "infer/checked_observations.hpp"
#include "infer/precision_route.hpp"
#include "infer/trend.hpp"
#include "petsc/objects.hpp"
#include "space/point_map.hpp"
#include "support/hash.hpp"

namespace whittle {
namespace {

template <class Value>
std::vector<Value> picked(const std::vector<Value>& all, const std::vector<PetscInt>& rows) {
  std::vector<Value> some(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) some[i] = all[rows[i]];
  return some;
}

/// Some of the observations, with a map of their own.
struct Subset : Observations {
  Subset(const Observations& all, const std::vector<PetscInt>& rows) : Observations(all) {
    MPI_Comm comm = comm_of(all.map);
    MatrixEntries ones;
    for (PetscInt i = 0; i < count_of(rows) && rank_of(comm) == 0; ++i) ones.add(i, rows[i], 1);
    own_map = product_of(make_sparse(comm, count_of(rows), local_rows_of(all.map), std::move(ones)),
                         all.map);
    check(MatProductClear(own_map));
    if (const auto points = attached_points(all.map)) attach_points(own_map, picked(*points, rows));
    map = own_map;
    values = picked(values, rows);
    if (noise.size() > 1) noise = picked(noise, rows);
    for (Covariate& covariate : covariates) covariate.values = picked(covariate.values, rows);
  }

  Handle<Mat> own_map;
};

/// Folds of equal size, in a scrambled order, since neighbours in a table often lie close together.
std::vector<int> folds_of(std::size_t count, int folds) {
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [](std::size_t a, std::size_t b) { return scramble(a) < scramble(b); });
  std::vector<int> result(count);
  for (std::size_t i = 0; i < count; ++i) result[order[i]] = static_cast<int>(i % folds);
  return result;
}

double normal_cdf(double z) {
  return std::erfc(-z * M_SQRT1_2) / 2;
}

/// Gneiting and Raftery (2007).
double normal_crps(double error, double sd) {
  if (sd == 0) return std::abs(error);
  const double z = error / sd;
  return sd * (z * (2 * normal_cdf(z) - 1) + (M_SQRT2 * std::exp(-z * z / 2) - 1) / std::sqrt(pi));
}

/// Baran and Lerch (2015). The error and the deviation are the logarithm's, and the mean is not.
double lognormal_crps(double value, double mean, double error, double sd) {
  if (sd == 0) return std::abs(value - mean);
  const double z = error / sd;
  return value * (2 * normal_cdf(z) - 1) -
         2 * mean * (normal_cdf(z - sd) - normal_cdf(-sd * M_SQRT1_2));
}

void score(const Observations& observations, const Moments& gaussian, Validation& result) {
  constexpr double half_width = 1.959963984540054;
  const std::vector<double> values = gaussian_values(observations);
  result.predicted = observations.lognormal ? lognormal_moments(gaussian) : gaussian;
  const auto count = static_cast<double>(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double measured = observations.values[i];
    const double mean = result.predicted.mean[i];
    const double error = values[i] - gaussian.mean[i];
    const double sd = std::sqrt(gaussian.variance[i]);
    result.rmse += std::pow(measured - mean, 2);
    result.crps +=
        observations.lognormal ? lognormal_crps(measured, mean, error, sd) : normal_crps(error, sd);
    result.coverage += std::abs(error) <= half_width * sd ? 1 : 0;
  }
  result.rmse = std::sqrt(result.rmse / count);
  result.crps /= count;
  result.coverage /= count;
}

}  // namespace

Validation cross_validate(const Gaussian& prior, const Observations& observations, int folds,
                          MeanModel mean, const std::function<void(int done)>& progress) {
  Moments gaussian{{}, noise_variances(observations, local_rows_of(prior.covariance()))};
  const PetscInt count = count_of(observations.values);
  if (folds < 2 || folds > count) {
    throw InputError("cross-validation needs at least 2 folds, and at most one for each of the " +
                     std::to_string(count) + " observations, not " + std::to_string(folds));
  }
  if (!is_assembled(observations.map)) throw InputError("cross-validation needs a sparse map");
  trend_values(observations.covariates, false, count);
  const Route route = chosen_route(prior, observations.map, observations.route);
  gaussian.mean.resize(count);
  Validation result;
  result.folds = folds_of(count, folds);
  for (int fold = 0; fold < folds; ++fold) {
    if (progress) progress(fold);
    std::vector<PetscInt> kept;
    std::vector<PetscInt> left_out;
    for (PetscInt row = 0; row < count; ++row)
      (result.folds[row] == fold ? left_out : kept).push_back(row);
    Subset known(observations, kept);
    known.route = route;
    const Subset unknown(observations, left_out);
    const Prediction prediction(Posterior(prior, known, mean), unknown.map, unknown.covariates);
    const Moments found{prediction.mean(), prediction.variance()};
    for (std::size_t i = 0; i < left_out.size(); ++i) {
      gaussian.mean[left_out[i]] = found.mean[i];
      gaussian.variance[left_out[i]] += found.variance[i];
    }
  }
  score(observations, gaussian, result);
  return result;
}

}  // namespace whittle
