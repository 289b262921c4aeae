#include "infer/sampled_variance.hpp"

#include <cmath>

#include "algebra/products.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr PetscInt samples = 256;
constexpr double negligible_error = 1e-4;
const double sampling_error = std::sqrt(2.0 / samples);

}  // namespace

void mend_by_sampling(const Gaussian& prior, double prior_error, const Sampler& draw,
                      const std::vector<double>& mean, std::vector<double>& variances) {
  constexpr std::uint64_t seed = 0x5D0FDA7A;  // Apart from the seeds that people choose.
  constexpr double heavy_tails = 2;
  if (prior_error < negligible_error) return;
  MPI_Comm comm = comm_of(prior.covariance());
  std::vector<double> errors = diagonal_of(prior.covariance());
  scale(heavy_tails * prior_error, as_column(errors));
  bool is_needed = false;
  for (std::size_t i = 0; i < errors.size(); ++i)
    is_needed = is_needed || errors[i] > sampling_error * variances[i];
  if (!any_rank(comm, is_needed)) return;

  std::vector<double> sampled(mean.size(), 0.0);
  in_batches(comm, samples, [&](PetscInt first, PetscInt count) {
    DenseMatrix fields(count_of(mean), count);
    draw(seed, first, fields.all());
    add_to_each(-1, as_column(mean), fields.all());
    add_products(1.0 / samples, fields, fields, sampled);
  });
  // Each of the two counts by the inverse square of its error.
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (errors[i] == 0) continue;
    const double weight = 1 / (1 + std::pow(sampling_error * sampled[i] / errors[i], 2));
    variances[i] += weight * (sampled[i] - variances[i]);
  }
}

double error_after_sampling(double prior_error) {
  return prior_error < negligible_error ? 0 : sampling_error;
}

}  // namespace whittle
