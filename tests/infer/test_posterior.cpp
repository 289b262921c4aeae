// Conditioning, fitting and inversion against dense linear algebra.
#include <catch2/catch.hpp>

#include "petsc/objects.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

std::vector<Point> scattered(int count) {
  const Dense random = random_dense(2, count, 5);
  std::vector<Point> points(count);
  for (int i = 0; i < count; ++i) points[i] = {std::abs(random(0, i)), std::abs(random(1, i)), 0};
  return points;
}

Dense squares_on_diagonal(const std::vector<double>& values) {
  return diagonal_matrix(values) * diagonal_matrix(values);
}

double log_density(const Dense& residual, Dense covariance) {
  double sum = (transposed(residual) * power_of(covariance, -1) * residual)(0, 0);
  for (const double value : diagonalise(covariance)) sum += std::log(2 * pi * value);
  return -sum / 2;
}

/// A user's shell, which can only multiply vectors.
Handle<Mat> as_plain_shell(Mat matrix) {
  Handle<Mat> shell;
  check(MatCreateShell(PETSC_COMM_WORLD, local_rows_of(matrix), local_columns_of(matrix),
                       PETSC_DETERMINE, PETSC_DETERMINE, matrix, shell.put()));
  const auto set = [&](MatOperation operation, PetscErrorCode (*function)(Mat, Vec, Vec)) {
    check(MatShellSetOperation(shell, operation, reinterpret_cast<void (*)()>(function)));
  };
  static const auto inner = [](Mat outer) {
    Mat result = nullptr;
    check(MatShellGetContext(outer, &result));
    return result;
  };
  set(MATOP_MULT, [](Mat outer, Vec x, Vec y) { return MatMult(inner(outer), x, y); });
  set(MATOP_MULT_TRANSPOSE,
      [](Mat outer, Vec x, Vec y) { return MatMultTranspose(inner(outer), x, y); });
  return shell;
}

}  // namespace

TEST_CASE("The posterior is the dense one, with a known or an unknown mean", "[infer][leaks]") {
  const auto dm = wobbly("square:5");
  PriorParameters parameters{2, 0.7, GENERATE(1.0, 0.6), 0.5};
  parameters.boundary = GENERATE(Boundary::optimal, Boundary::extension);
  const bool unknown = GENERATE(false, true);
  const Prior prior(dm, parameters);
  const Handle<Mat> map = point_values(dm, scattered(7));
  const Handle<Mat> shell = as_plain_shell(map);  // It has no variance within a cell.
  const Observations observations{shell, {1, 4, -2, 3, 0, 2, 5}, {0.1, 0.5, 0.2, 1, 0.3, 0.3, 2}};
  const Posterior posterior(prior, observations,
                            unknown ? MeanModel::plus_constant : MeanModel::known);

  // A flat prior on the constant is the limit of a wide one.
  const Dense ones = column(std::vector(36, 1.0));
  const Dense own = dense_of(prior.covariance());
  const Dense precision = power_of(own, -1);
  const Dense blind = precision - (unknown ? 1 / (transposed(ones) * precision * ones)(0, 0) : 0) *
                                      (precision * ones * transposed(ones) * precision);
  const Dense h = dense_of(map);
  const Dense noise = squares_on_diagonal(observations.noise);
  const Dense hessian = blind + transposed(h) * power_of(noise, -1) * h;
  const Dense covariance = power_of(hessian, -1);
  const Dense residual = column(observations.values) - 0.5 * h * ones;

  CHECK(error_of(gathered(posterior.mean()),
                 0.5 * ones + covariance * transposed(h) * power_of(noise, -1) * residual) < 1e-9);
  CHECK(error_of(dense_of(posterior.covariance()), covariance) < 1e-9);
  CHECK(error_of(diagonal_column(posterior.covariance()), column(diagonal_of(covariance))) < 2e-6);
  CHECK(error_of(column(variance_of(posterior, shell)),
                 column(diagonal_of(h * covariance * transposed(h)))) < 1e-9);
  if (parameters.boundary == Boundary::optimal)
    CHECK(error_of(dense_of(posterior.precision()), hessian) < 1e-7);
  const Dense root = dense_of(posterior.square_root());
  CHECK(error_of(root * transposed(root), covariance) < 1e-7);
  CHECK(error_of(dense_of_transpose(posterior.square_root()), transposed(root)) < 1e-9);
  const std::vector<double> terms = diagonal_of(covariance * dense_of(prior.mass()));
  CHECK(posterior.total_variance() ==
        Approx(std::accumulate(terms.begin(), terms.end(), 0.0)).epsilon(2e-6));
  CHECK(posterior.log_likelihood() == Approx(log_density(residual - posterior.constant() * h * ones,
                                                         h * own * transposed(h) + noise))
                                          .epsilon(1e-9));
}

TEST_CASE("Conditioning twice is conditioning once, in its samples too", "[infer]") {
  const auto dm = built_in("square:4");
  const Prior prior(dm, {1, 0.8});
  const Handle<Mat> once = point_values(dm, {{0.3, 0.4, 0}});
  const Handle<Mat> twice = point_values(dm, {{0.3, 0.4, 0}, {0.3, 0.4, 0}});
  const Posterior together(prior, {twice, {1, 2}, {0.5}});
  const Posterior in_turn(Posterior(prior, {once, {1}, {0.5}}), {once, {2}, {0.5}});
  CHECK(error_of(gathered(in_turn.mean()), gathered(together.mean())) < 1e-10);

  constexpr int count = 4000;
  const Handle<Mat> block = make_dense(PETSC_COMM_WORLD, local_rows_of(prior.covariance()), count);
  in_turn.samples(3, 0, block);
  const Dense deviations =
      dense_of(once) * (gathered(PETSC_COMM_WORLD, ReadAccess(block)) -
                        gathered(together.mean()) * transposed(column(std::vector(count, 1.0))));
  CHECK((deviations * transposed(deviations))(0, 0) / count ==
        Approx(variance_of(together, as_plain_shell(once))[0]).epsilon(4 * std::sqrt(2.0 / count)));
}

TEST_CASE("Repeated points and vertices work as the noise goes to zero", "[infer]") {
  const auto dm = built_in("square:8");
  PriorParameters parameters{1, 0.5};
  parameters.solver = GENERATE(Solver::direct, Solver::amg);
  const Prior prior(dm, parameters);
  const Handle<Mat> map =
      point_values(dm, {{0.5, 0.5, 0}, {0.5, 0.5, 0}, {0.3, 0.1, 0}, {1, 1, 0}, {0.3, 0.1, 0}});
  const Posterior posterior(prior, {map, {1, 3, -1, 4, -1}, {GENERATE(1e-4, 1e-9, 0.0)}},
                            MeanModel::plus_constant);
  const Dense expected = column({2, 2, -1, 4, -1});
  const Prediction prediction(posterior, map);
  CHECK(error_of(column(prediction.mean()), expected) < 1e-5);
  CHECK(error_of(column(prediction.samples(0, 0, 1)), expected) < 2e-4);
  const Handle<Vec> variance = prior.create_vector();
  check(MatGetDiagonal(posterior.covariance(), variance));
  CHECK(observe(map, variance)[0] < 1e-7);
}

TEST_CASE("A region's average is exact for a linear field", "[infer]") {
  const auto dm = built_in("square:4");
  const Mesh mesh(dm);
  check(DMCreateLabel(dm, "strip"));
  for (PetscInt cell = 0; cell < count_of(mesh.cells); ++cell) {
    if (mesh.simplex(mesh.cells[cell]).centroid()[0] > 0.75)
      check(DMSetLabelValue(dm, "strip", cell, 1));
  }
  const Handle<Vec> field = nodal_values(dm, [](const Point& at) { return at[0] + 10 * at[1]; });
  CHECK(observe(region_averages(dm, {"strip"}), field)[0] == Approx(5.875));
}

TEST_CASE("A fit is a maximum of the likelihood", "[infer]") {
  const auto dm = built_in("square:20");
  const Handle<Mat> map = point_values(dm, scattered(80));
  const Prior truth(dm, {3, 0.4, {}, 10});
  const Handle<Vec> field = truth.create_vector();
  truth.sample(2, 0, field);
  const std::vector<double> values =
      (column(observe(map, field)) + random_dense(80, 1, 1)).entries();

  const Fit best = fit(dm, {map, values, {}, false});
  const auto likelihood = [&](double sigma, double range, double noise, double mean) {
    const Dense h = dense_of(map);
    return log_density(column(values) - column(std::vector(80, mean)),
                       h * dense_of(Prior(dm, {sigma, range}).covariance()) * transposed(h) +
                           noise * noise * identity(80));
  };
  CHECK(best.log_likelihood ==
        Approx(likelihood(best.sigma, best.range, best.noise, best.mean)).epsilon(1e-9));
  for (const double f : {0.97, 1.03}) {
    CHECK(likelihood(f * best.sigma, best.range, best.noise, best.mean) < best.log_likelihood);
    CHECK(likelihood(best.sigma, f * best.range, best.noise, best.mean) < best.log_likelihood);
    CHECK(likelihood(best.sigma, best.range, f * best.noise, best.mean) < best.log_likelihood);
    CHECK(likelihood(best.sigma, best.range, best.noise, f * best.mean) < best.log_likelihood);
  }
  CHECK(fit(dm, {map, values, {0.5}, false}, {2, 0.3, {}, 9}).log_likelihood ==
        Approx(likelihood(2, 0.3, 0.5, 9)).epsilon(1e-9));
  CHECK(fit(dm, {map, values, {best.noise}, false}, {{}, best.range}).sigma ==
        Approx(best.sigma).epsilon(1e-3));
}

TEST_CASE("The hybrid method at a fixed lambda is the direct solution", "[infer][leaks]") {
  const auto dm = wobbly("square:8");
  const int count = GENERATE(1, 30, 120);
  const Handle<Mat> map = point_values(dm, scattered(count));
  const Handle<Mat> shell = as_plain_shell(map);
  const Observations observations{shell, random_dense(count, 1, 9).entries(), {0.2}};
  const Inversion result =
      invert(Prior(dm, {3, 0.5, 0.7, 1}), observations, {Regularization::fixed, 2, 1e-9});
  const Posterior direct(Prior(dm, {1.5, 0.5, 0.7, 1}), observations);
  CHECK(error_of(gathered(result.mean), gathered(direct.mean())) < 1e-8);
  CHECK(error_of(gathered(result.variance), diagonal_column(direct.covariance())) < 1e-6);
}

TEST_CASE("Lambda is that of the whole problem's GCV or discrepancy", "[infer]") {
  constexpr int count = 300;
  const auto dm = built_in("square:16");
  const Prior prior(dm, {40, 0.6, 2});
  const Handle<Mat> map = point_values(dm, scattered(count));
  const Handle<Vec> truth =
      nodal_values(dm, [](const Point& at) { return std::sin(5 * at[0]) * at[1]; });
  const Dense values = column(observe(map, truth)) + std::sqrt(3) * 0.1 * random_dense(count, 1, 4);
  const Observations observations{map, values.entries(), {0.1}};
  CHECK(invert(prior, observations, {Regularization::discrepancy}).misfit ==
        Approx(1).epsilon(1e-3));

  const Dense signal =
      100 * dense_of(map) * dense_of(prior.covariance()) * transposed(dense_of(map));
  const auto score = [&](double lambda) {
    const Dense rest =
        function_of(signal, [=](double s) { return lambda * lambda / (s + lambda * lambda); });
    const std::vector<double> diagonal = diagonal_of(rest);
    return (transposed(rest * values) * rest * values)(0, 0) /
           std::pow(std::accumulate(diagonal.begin(), diagonal.end(), 0.0), 2);
  };
  const Inversion result = invert(prior, observations, {Regularization::gcv});
  CHECK(result.iterations < 100);
  // The trace is a random estimate.
  double least = score(result.lambda);
  for (const double factor : {0.25, 0.5, 0.8, 1.25, 2.0, 4.0})
    least = std::min(least, score(factor * result.lambda));
  CHECK(score(result.lambda) < 1.02 * least);
}
