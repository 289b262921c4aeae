#include "support/priors.hpp"

#include <catch2/catch.hpp>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle::test {

PriorParameters robin_pde(double alpha, double beta) {
  PriorParameters parameters;
  parameters.alpha = alpha;
  parameters.beta = beta;
  parameters.normalize = false;
  return parameters;
}

void check_identities(const Prior& prior, double tolerance) {
  const Dense covariance = dense_of(prior.covariance());
  const Dense precision = dense_of(prior.precision());
  const Dense root = dense_of(prior.square_root());
  const Dense whitening = dense_of(prior.whitening());
  std::vector<double> varies = diagonal_of(covariance);
  for (double& entry : varies) entry = entry != 0 ? 1 : 0;
  const Dense one = diagonal_matrix(varies);
  CHECK(error_of(transposed(covariance), covariance) < tolerance);
  CHECK(error_of(transposed(precision), precision) < tolerance);
  CHECK(error_of(precision * covariance, one) < 100 * tolerance);
  CHECK(error_of(root * transposed(root), covariance) < tolerance);
  CHECK(error_of(root * whitening, one) < 10 * tolerance);
  CHECK(error_of(transposed(whitening) * whitening, precision) < tolerance);
  CHECK(error_of(dense_of_transpose(prior.square_root()), transposed(root)) < tolerance);
  CHECK(error_of(dense_of_transpose(prior.whitening()), transposed(whitening)) < tolerance);
  CHECK(error_of(diagonal_column(prior.covariance()), column(diagonal_of(covariance))) < 1e-6);
  const std::vector<double> terms = diagonal_of(covariance * dense_of(prior.mass()));
  CHECK(prior.total_variance() ==
        Approx(std::accumulate(terms.begin(), terms.end(), 0.0)).epsilon(1e-6));
}

void check_identities_on_noise(const Prior& prior, double tolerance) {
  const auto random_input = [](Mat matrix, std::uint64_t seed) {
    Handle<Vec> vector = make_input_vector(matrix);
    set_from(random_dense(columns_of(matrix), 1, seed), vector);
    return vector;
  };
  const auto times = [](Mat matrix, Vec input, bool transpose = false) {
    Handle<Vec> output;
    check(MatCreateVecs(matrix, transpose ? output.put() : nullptr,
                        transpose ? nullptr : output.put()));
    check(transpose ? MatMultTranspose(matrix, input, output) : MatMult(matrix, input, output));
    return output;
  };
  const Handle<Vec> load = random_input(prior.covariance(), 1);
  const Handle<Vec> field = times(prior.covariance(), load);
  const Handle<Vec> noise = times(prior.square_root(), load, true);
  CHECK(error_of(gathered(times(prior.precision(), field)), gathered(load)) < 100 * tolerance);
  CHECK(error_of(gathered(times(prior.square_root(), noise)), gathered(field)) < tolerance);
  CHECK(error_of(gathered(times(prior.whitening(), field)), gathered(noise)) < 10 * tolerance);
  CHECK(error_of(gathered(times(prior.whitening(), noise, true)), gathered(load)) <
        100 * tolerance);
  CHECK(error_of(diagonal_column(prior.covariance()),
                 column(diagonal_of(dense_of(prior.covariance())))) < 1e-6);
}

std::vector<Point> all_points(const Space& space) {
  return gather_to_all(space.comm(), space.points());
}

Dense sample_in_file_order(const Space& space, const Gaussian& gaussian) {
  const Handle<Vec> field = gaussian.create_vector();
  gaussian.sample(7, 3, field);
  const Dense values = gathered(field);
  const std::vector<PetscInt> order = gather_to_all(space.comm(), space.file_order());
  Dense ordered(values.rows(), 1);
  for (PetscInt i = 0; i < values.rows(); ++i) ordered(order[i], 0) = values(i, 0);
  return ordered;
}

double matern_correlation(double distance, double range, double nu) {
  const double z = std::sqrt(8 * nu) * distance / range;
  return z > 0 ? std::pow(2, 1 - nu) / std::tgamma(nu) * std::pow(z, nu) * std::cyl_bessel_k(nu, z)
               : 1;
}

}  // namespace whittle::test
