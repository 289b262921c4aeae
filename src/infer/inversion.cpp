#include "whittle/inversion.hpp"

#include <algorithm>

#include "infer/checked_observations.hpp"
#include "infer/golub_kahan.hpp"
#include "infer/projected_problem.hpp"
#include "matern/gaussian_parts.hpp"
#include "petsc/memory.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

GolubKahan start_basis(const Gaussian& prior, const Observations& observations) {
  std::vector<double> inverse_noise =
      noise_variances(observations, local_rows_of(prior.covariance()));
  std::vector<double> residuals = observations.values;
  add(-1, observed(observations.map, ReadAccess(prior.mean())), as_column(residuals));
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    require_sign(inverse_noise[i], Sign::positive, "the noise of an inversion");
    inverse_noise[i] = 1 / std::sqrt(inverse_noise[i]);
    residuals[i] *= inverse_noise[i];
  }
  return {prior.covariance(), observations.map, std::move(inverse_noise), std::move(residuals)};
}

/// Each vector is kept with its image under the covariance, and its part in the variance.
void require_room_for_rank(Mat covariance, double observations, PetscInt wanted) {
  const double rank = std::min({1.0 * wanted, observations, 1.0 * rows_of(covariance)});
  require_memory(
      comm_of(covariance),
      sizeof(double) * rank * (3.0 * local_rows_of(covariance) + observations + 3 * rank),
      "an inversion of rank " + to_text(rank), "lower the rank, or use a coarser mesh");
}

/// `of_signs` is kept as long as the problem's basis, if GCV needs it.
std::optional<double> choose_lambda(const GolubKahan& basis, const ProjectedProblem& problem,
                                    const InversionOptions& options,
                                    std::optional<GolubKahan>& of_signs) {
  if (options.regularization == Regularization::gcv) {
    if (!of_signs) of_signs.emplace(basis.from_random_signs());
    while (of_signs->rank() < basis.rank() && of_signs->extend()) {
    }
    return problem.lambda_by_gcv({of_signs->projected(), of_signs->start_length(), 0});
  }
  if (options.regularization == Regularization::discrepancy) return problem.lambda_by_discrepancy();
  return options.lambda;
}

/// Iterates until the stopping rule holds, and gives lambda.
double iterate(GolubKahan& basis, double observations, const InversionOptions& options) {
  std::optional<double> lambda;
  std::optional<GolubKahan> of_signs;
  double error = 0;
  for (bool can_grow = true; can_grow;) {
    // The projected problem costs the cube of the rank, so it is solved ever less often.
    for (PetscInt left = 1 + basis.rank() / 25; left > 0 && can_grow; --left) {
      can_grow = basis.rank() < options.most_iterations && basis.extend();
    }
    if (basis.rank() == 0)
      throw InputError("the observations do not depend on anything that the prior lets vary");
    const ProjectedProblem problem(basis.projected(), basis.start_length(), observations);
    lambda = choose_lambda(basis, problem, options, of_signs);
    if (!lambda) continue;
    const std::vector<double> z = problem.solution(*lambda);
    const double gradient = std::abs(basis.coupling() * z.back());
    const double size = *lambda * *lambda * std::sqrt(inner_product(z, z));
    if (gradient <= options.tolerance * size) return *lambda;
    error = gradient / size;
  }
  if (!lambda)
    throw InputError(
        "no field fits the data to within their noise; raise the noise, or choose lambda by GCV");
  if (basis.rank() < options.most_iterations) return *lambda;  // The space is complete.
  throw Error("the inversion did not converge in " + std::to_string(basis.rank()) +
              " iterations: its error bound is " + to_text(error, 2) +
              "; allow more iterations, or loosen the tolerance");
}

}  // namespace

Inversion invert(const Gaussian& prior, const Observations& observations,
                 const InversionOptions& options) {
  require_sign(options.lambda, Sign::positive, "lambda");
  require_sign(options.tolerance, Sign::positive, "the tolerance");
  require_sign(options.most_iterations, Sign::positive, "the most iterations");
  const auto count = static_cast<double>(observations.values.size());
  require_room_for_rank(prior.covariance(), count, options.least_rank);
  GolubKahan basis = start_basis(prior, observations);
  Inversion result{prior.create_vector(), prior.create_vector(), iterate(basis, count, options)};
  result.iterations = basis.rank();
  while (basis.rank() < options.least_rank && basis.extend()) {
  }
  result.rank = basis.rank();

  const ProjectedProblem problem(basis.projected(), basis.start_length(), count);
  result.misfit = std::sqrt(problem.squared_residual(result.lambda) / count);
  check(VecCopy(prior.mean(), result.mean));
  multiply(basis.directions(), as_column(problem.solution(result.lambda)), WriteAccess(result.mean),
           1, 1);

  std::vector<double> variance = diagonal_of(prior.covariance());
  scale(1 / (result.lambda * result.lambda), as_column(variance));
  // What is left cannot be told from the error of an estimated variance, so it errs on the large
  // side.
  std::vector<double> least = variance;
  scale(parts_of(prior).variance_error(), as_column(least));
  DenseMatrix update(count_of(variance), basis.rank());
  multiply(basis.directions(), problem.variance_factor(result.lambda), update.all());
  add_products(-1, update, update, variance);
  for (std::size_t i = 0; i < variance.size(); ++i) variance[i] = std::max(variance[i], least[i]);
  set_values(result.variance, variance);
  return result;
}

}  // namespace whittle
