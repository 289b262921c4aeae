// The variance is that along the eigenvectors, v^2 / (1 + lambda) for each, plus a rest: the
// prior's variance less every v^2. Where the data leave little, that difference is swamped by any
// error in the prior's variance, which may be a stochastic estimate. Prior samples without their
// part along the eigenvectors give the rest with no cancellation, so they check the difference, and
// replace it where they are better.
#include "infer/nonlinear/laplace_variance.hpp"

#include <algorithm>
#include <cmath>

#include "infer/eigenpairs.hpp"
#include "matern/noise.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr PetscInt samples_to_check = 64;
constexpr PetscInt samples_to_replace = 512;

std::vector<double> sampled_rest(const Gaussian& prior, const Directions& vectors, PetscInt count) {
  constexpr PetscInt batch = 16;
  std::vector<double> rest(vectors.fields.rows(), 0.0);
  for (PetscInt first = 0; first < count; first += batch) {
    // Not the samples that the eigenvectors grew from.
    DenseMatrix fields = deviations(prior, ~probing_seed, first, batch);
    multiply(vectors.fields, inner_products(comm_of(prior.mean()), vectors.loads, fields),
             fields.all(), -1, 1);
    add_products(1.0 / count, fields, fields, rest);
  }
  return rest;
}

}  // namespace

std::vector<double> laplace_variance(const Gaussian& prior, const HessianSpectrum& spectrum) {
  MPI_Comm comm = comm_of(prior.mean());
  const std::vector<double> before = diagonal_of(prior.covariance());
  std::vector<double> rest = before;
  std::vector<double> variances(before.size(), 0.0);
  for (PetscInt k = 0; k < count_of(spectrum.values); ++k) {
    const ConstColumns field = spectrum.vectors.fields.all().slice(k, 1);
    add_products(-1, field, field, rest);
    add_products(1 / (1 + spectrum.values[k]), field, field, variances);
  }

  std::vector<double> sampled = sampled_rest(prior, spectrum.vectors, samples_to_check);
  double prior_error = 0;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    const double gap = std::abs(rest[i] - sampled[i]);
    // Chance alone takes the ratio outside these bounds once in 10^9 times.
    const bool disagree = sampled[i] < 0.25 * rest[i] || sampled[i] > 2.5 * rest[i];
    if (disagree && gap > 1e-4 * variances[i] && before[i] > 0)
      prior_error = std::max(prior_error, gap / before[i]);
  }
  prior_error = reduce(comm, prior_error, MPI_MAX);
  if (prior_error > 0) sampled = sampled_rest(prior, spectrum.vectors, samples_to_replace);

  const double sampling_error = 3 * std::sqrt(2.0 / samples_to_replace);
  bool noisy = false;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    const bool replaced = sampling_error * sampled[i] < prior_error * before[i];
    noisy = noisy || (replaced && sampled[i] > 0.1 * variances[i]);
    variances[i] += replaced ? sampled[i] : std::max(rest[i], 0.0);
  }
  if (any_rank(comm, noisy)) {
    warn(comm,
         "the prior's variance is too inexact to subtract from where the data say most, so the "
         "Laplace approximation's variance there comes from samples, with errors of up to 6% rms");
  }
  return variances;
}

}  // namespace whittle
