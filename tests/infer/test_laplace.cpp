// The MAP point and the Laplace approximation, against exact posteriors and dense algebra.
#include <catch2/catch.hpp>

#include "algebra/basis.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"
#include "support/fields.hpp"
#include "support/misfits.hpp"
#include "support/priors.hpp"

using namespace whittle;
using namespace whittle::test;
using Catch::Contains;

namespace {

const std::vector<Point> sensors{{0.2, 0.3, 0}, {0.8, 0.6, 0}, {0.5, 0.1, 0}, {0.25, 0.9, 0}};
const std::vector<double> readings{1, -0.5, 2, 0.3};

/// One of each kind of vector and square root.
std::pair<Space, Prior> awkward_prior(const std::string& kind) {
  PriorParameters parameters{1.5, 0.6, {}, 0.7};
  SpaceOptions options;
  Handle<DM> dm = wobbly("square:5");
  if (kind == "extension") parameters.boundary = Boundary::extension;
  if (kind == "dirichlet") parameters.boundary = Boundary::dirichlet;
  if (kind == "dirichlet") parameters.normalize = false;
  if (kind == "fractional") parameters.nu = 0.6;
  if (kind == "cells") options.element = Element::p0;
  if (kind == "two fields") {
    dm = box_mesh(2, true, 3);
    add_field(dm, 1);
    add_field(dm, 2);
    finish_fields(dm, 1);
    options.field = 1;
  }
  const Space space(dm, options);
  return {space, Prior(space, parameters)};
}

/// Independent standard normal entries, without a precision.
Gaussian white_noise(PetscInt size) {
  const int rank = rank_of(PETSC_COMM_WORLD);
  const int ranks = size_of(PETSC_COMM_WORLD);
  const Handle<Mat> one = make_diagonal(
      PETSC_COMM_WORLD,
      std::vector(share_start(size, rank + 1, ranks) - share_start(size, rank, ranks), 1.0));
  return {nullptr, one, nullptr, one};
}

/// With this diagonal Hessian, and the mode of white noise at zero.
Misfit quadratic(const std::vector<double>& curvatures) {
  const auto multiply = [=](Vec input, Vec output) {
    Dense values = gathered(input);
    scale_rows(curvatures, values.all());
    set_from(values, output);
  };
  return {[=](Vec field, Vec gradient) {
            double form = 0;
            multiply(field, gradient);
            check(VecDot(field, gradient, &form));
            return form / 2;
          },
          multiply};
}

double worst_ratio(const Dense& actual, const std::vector<double>& expected) {
  double worst = 0;
  for (PetscInt i = 0; i < actual.rows(); ++i)
    worst = std::max(worst, std::abs(actual(i, 0) / expected[i] - 1));
  return worst;
}

DenseModel counts_on(const Space& space, double exposure) {
  std::vector<double> counts;
  for (const Point& at : all_points(space))
    counts.push_back(std::floor(exposure * std::exp(1.5 * std::sin(5 * at[0]) * at[1])));
  return poisson_model(identity(space.size()), counts, exposure);
}

}  // namespace

TEST_CASE("For a linear model Laplace's approximation is the posterior, on each space", "[infer]") {
  const std::string kind =
      GENERATE("plain", "extension", "dirichlet", "fractional", "cells", "two fields");
  CAPTURE(kind);
  const auto [space, prior] = awkward_prior(kind);
  const Handle<Mat> map = space.point_values(sensors);
  const Laplace laplace(prior, linear_model(dense_of(map), readings, 0.05).misfit());
  const Posterior exact(prior, {map, readings, {0.05}, false});
  const Dense covariance = dense_of(exact.covariance());
  const Dense root = dense_of(laplace.square_root());

  CHECK(laplace.eigenvalues().size() == sensors.size());
  CHECK(laplace.hessian_products() <= count_of(sensors) + 3);
  CHECK_FALSE(laplace.cut_short());
  CHECK(error_of(gathered(laplace.mean()), gathered(exact.mean())) < 1e-7);
  CHECK(error_of(dense_of(laplace.covariance()), covariance) < 1e-7);
  CHECK(error_of(root * transposed(root), covariance) < 1e-5);
  CHECK(error_of(dense_of_transpose(laplace.square_root()), transposed(root)) < 1e-7);
  CHECK(error_of(diagonal_column(laplace.covariance()), column(diagonal_of(covariance))) < 1e-5);
  CHECK(laplace.total_variance() == Approx(exact.total_variance()));

  const Dense load = random_dense(covariance.rows(), 1, 1);
  const Handle<Vec> field = laplace.create_vector();
  const Handle<Vec> image = laplace.create_vector();
  set_from(covariance * load, field);
  check(MatMult(laplace.precision(), field, image));
  Dense kept = load;
  for (PetscInt i = 0; i < kept.rows(); ++i) kept(i, 0) *= covariance(i, i) > 0 ? 1 : 0;
  CHECK(error_of(gathered(image), kept) < 1e-4);

  const Handle<Vec> noise = make_input_vector(prior.square_root());
  prior.noise(3, 5, noise);
  laplace.sample(3, 5, field);
  CHECK(error_of(gathered(field), gathered(laplace.mean()) + root * gathered(noise)) < 1e-7);
}

TEST_CASE("Laplace's approximation reports its spectrum, and other tools take it",
          "[infer][leaks]") {
  const auto [space, prior] = awkward_prior("plain");
  const Handle<Mat> map = space.point_values(sensors);
  const Dense forward = dense_of(map);
  const Laplace laplace(prior, linear_model(forward, readings, 0.2).misfit());
  const Dense precision = dense_of(prior.precision());
  const Dense vectors = dense_of(laplace.eigenvectors());
  CHECK(error_of(transposed(vectors) * precision * vectors, identity(4)) < 1e-8);
  CHECK(error_of(25 * transposed(forward) * forward * vectors,
                 precision * vectors * diagonal_matrix(laplace.eigenvalues())) < 1e-8);

  const Posterior exact(prior, {map, readings, {0.2}, false});
  const Dense whitening = power_of(precision, 0.5);
  Dense ratio = whitening * dense_of(exact.covariance()) * whitening;
  double divergence = prior.negative_log_density(exact.mean());
  for (const double value : diagonalise(ratio)) divergence += (value - 1 - std::log(value)) / 2;
  CHECK(laplace.information_gain() == Approx(divergence));

  CHECK(distance(laplace, exact).wasserstein < 1e-5);
  const Handle<Mat> more = space.point_values({{0.4, 0.7, 0}});
  const Observations further{more, {1}, {0.1}, false};
  const Laplace twice(laplace, linear_model(dense_of(more), {1}, 0.1).misfit());
  CHECK(error_of(gathered(twice.mean()), gathered(Posterior(exact, further).mean())) < 1e-7);
  CHECK(error_of(dense_of(twice.covariance()), dense_of(Posterior(laplace, further).covariance())) <
        1e-7);
}

TEST_CASE("With Poisson counts the defaults agree with dense algebra", "[infer]") {
  const double exposure = GENERATE(0.3, 5.0, 1e5);
  const double nu = GENERATE(1, 3);
  CAPTURE(exposure, nu);
  const Space space(built_in("square:10"));
  const Prior prior(space, {1, 0.5, nu});
  const DenseModel model = counts_on(space, exposure);
  const Laplace laplace(prior, model.misfit());
  const auto [mode, covariance] = model.laplace(prior, gathered(laplace.mean()));
  CHECK(error_of(gathered(laplace.mean()), mode) < 1e-5);
  CHECK(worst_ratio(diagonal_column(laplace.covariance()), diagonal_of(covariance)) < 0.01);
  CHECK(laplace.map_estimate().newton_steps < 25);

  const MapEstimate again = map_estimate(prior, model.misfit(), {laplace.mean(), 1e-3});
  CHECK(again.newton_steps <= 1);
  CHECK(error_of(gathered(again.field), mode) < 1e-4);
}

TEST_CASE("An inexact variance of the prior does not swamp the approximation's", "[infer]") {
  const Space space(built_in("square:10"));
  const Prior prior(space, {1, 0.5});
  const Dense covariance = dense_of(prior.covariance());
  const auto inexact = [&](Columns output) {
    const Handle<Vec> values = prior.create_vector();
    set_from(column(diagonal_of(covariance)) + 0.03 * random_dense(space.size(), 1, 1), values);
    copy(ReadAccess(values), output);
  };
  const PetscInt rows = space.local_size();
  const Handle<Mat> shell = make_shell(
      PETSC_COMM_WORLD, {"C", rows, rows, *block_map_of(prior.covariance(), false), {}, inexact});
  const Handle<Mat> map = space.point_values({{0.2, 0.3, 0}, {0.8, 0.6, 0}, {0.501, 0.1, 0}});
  const Laplace laplace({nullptr, shell, nullptr, prior.square_root()},
                        linear_model(dense_of(map), {1, 2, 3}, 1e-3).misfit());
  CHECK(worst_ratio(diagonal_column(laplace.covariance()),
                    diagonal_of(dense_of(laplace.covariance()))) < 0.2);
}

TEST_CASE("A Laplace sample is the same on any number of ranks", "[infer]") {
  const auto sample_on = [](MPI_Comm comm) {
    const Space space(box_mesh(2, true, 12, comm));
    const Prior prior(space, {1, 0.5, 2});
    const Handle<Vec> rates = prior.create_vector();
    const Handle<Vec> counts = space.interpolate([](const Point& at) { return 3 * at[0]; });
    const Misfit misfit{
        [&](Vec field, Vec gradient) {
          double sum = 0;
          double product = 0;
          check(VecCopy(field, rates));
          check(VecExp(rates));
          check(VecSum(rates, &sum));
          check(VecDot(counts, field, &product));
          check(VecWAXPY(gradient, -1, counts, rates));
          return sum - product;
        },
        [&](Vec direction, Vec product) { check(VecPointwiseMult(product, rates, direction)); }};
    return sample_in_file_order(space, Laplace(prior, misfit));
  };
  CHECK(error_of(sample_on(PETSC_COMM_WORLD), sample_on(PETSC_COMM_SELF)) < 1e-6);
}

TEST_CASE("The tolerance bounds the error, whatever the spectrum", "[infer]") {
  using Spectrum = double (*)(int);
  const Spectrum eigenvalue = GENERATE(
      as<Spectrum>{}, [](int i) { return 30.0 / ((i + 1) * (i + 1)); },
      [](int i) { return 1e10 * std::pow(0.3, i); },
      [](int i) { return 5 * std::pow(0.5, i / 3); },  // Each thrice.
      [](int i) { return i < 25 ? 4.0 : 0.0; }, [](int i) { return i < 6 ? 0.2 * i - 0.7 : 0.0; },
      [](int i) { return i == 0 ? 0.05 : 0.005 * (i % 100) / 100; }, [](int) { return 0.0; });
  std::vector<double> values(200);
  for (int i = 0; i < 200; ++i) values[i] = eigenvalue(i);
  CAPTURE(values[0]);
  const Laplace laplace(white_noise(200), quadratic(values));
  std::vector<double> scales = values;
  for (double& entry : scales) entry = std::sqrt(1 + entry);
  const Dense root = diagonal_matrix(scales) * dense_of(laplace.square_root());
  Dense ratio = root * transposed(root);
  const std::vector<double> ratios = diagonalise(ratio);
  CHECK_FALSE(laplace.cut_short());
  CHECK(ratios.front() < 1.013);
  CHECK(ratios.back() > 0.99);
}

TEST_CASE("Lanczos beats the two-pass method with 60% of its products", "[infer]") {
  const PetscInt rank = GENERATE(10, 60);
  const double decay = GENERATE(1, 2, 4);
  CAPTURE(rank, decay);
  constexpr PetscInt size = 240;
  std::vector<double> values(size);
  for (int i = 0; i < size; ++i) values[i] = std::pow(2.0 * rank / (i + 1), decay);
  const Laplace laplace(white_noise(size), quadratic(values), {1e-9, rank});
  CHECK(laplace.cut_short());
  CHECK(laplace.hessian_products() <= 0.6 * 2 * (rank + 20));
  REQUIRE(count_of(laplace.eigenvalues()) == rank);

  Dense basis = diagonal_matrix(values) * random_dense(size, rank + 20, 1);
  for (PetscInt j = 0; j < basis.columns(); ++j) orthonormalise(PETSC_COMM_SELF, basis.all(), j);
  Dense projected = transposed(basis) * diagonal_matrix(values) * basis;
  std::vector<double> two_pass = diagonalise(projected);
  two_pass.resize(rank);
  const auto missed_information = [&](const std::vector<double>& found) {
    double sum = 0;
    for (PetscInt i = 0; i < rank; ++i) sum += std::log1p(values[i]) - std::log1p(found[i]);
    return sum;
  };
  CHECK(missed_information(laplace.eigenvalues()) < missed_information(two_pass));
}

TEST_CASE("A singular covariance needs no precision", "[infer]") {
  const auto [space, prior] = awkward_prior("plain");
  const Handle<Mat> map = space.point_values(sensors);
  const Posterior pinned(prior, {map, readings, {}, false});
  const DenseModel model = counts_on(space, 20);
  const Laplace laplace(pinned, model.misfit());
  const auto [mode, covariance] = model.laplace(pinned, gathered(laplace.mean()));
  CHECK(error_of(gathered(laplace.mean()), mode) < 1e-6);
  CHECK(error_of(dense_of(laplace.covariance()), covariance) < 1e-3);
}

TEST_CASE("The search for the mode steps round failures, and says when it cannot", "[infer]") {
  const Gaussian prior = white_noise(2);  // On three ranks, one has no entries.
  const bool is_last = rank_of(PETSC_COMM_WORLD) == size_of(PETSC_COMM_WORLD) - 1;
  const Misfit counts = poisson_model(identity(2), {200, 200}, 1).misfit();
  Misfit fragile = counts;
  fragile.value_and_gradient = [&](Vec field, Vec gradient) {
    const double value = counts.value_and_gradient(field, gradient);
    if (gathered(field)(0, 0) > 6 && is_last) throw ModelFailure("no solution");
    return value;
  };
  const double mode = gathered(map_estimate(prior, fragile).field)(0, 0);
  CHECK(std::exp(mode) + mode == Approx(200));

  // From where the curvature is negative, down into one of two wells.
  const auto well = [](double centre) {
    return DenseModel{
        identity(2), [=](PetscInt /*index*/, double u) {
          const double x = u - centre;
          return std::array{std::pow(x * x - 4, 2), 4 * x * (x * x - 4), 12 * x * x - 16};
        }};
  };
  const double x = gathered(Laplace(prior, well(0.1).misfit()).mean())(0, 0) - 0.1;
  CHECK(4 * x * (x * x - 4) + x + 0.1 == Approx(0).margin(1e-6));
  CHECK(x < -1.9);
  CHECK_THROWS_WITH(Laplace(prior, well(0).misfit()), Contains("no minimum"));
  CHECK_THROWS_WITH(map_estimate(prior, counts, {nullptr, 1e-6, 1}), Contains("limit of 1"));

  Misfit faulty = counts;
  faulty.value_and_gradient = [&](Vec field, Vec gradient) {
    const double value = counts.value_and_gradient(field, gradient);
    check(VecScale(gradient, -1));
    return value;
  };
  CHECK_THROWS_WITH(map_estimate(prior, faulty), Contains("gradient may be wrong"));
  faulty.value_and_gradient = [](Vec, Vec) { return NAN; };
  CHECK_THROWS_WITH(map_estimate(prior, faulty), Contains("at the prior's mean"));
  faulty.value_and_gradient = [&](Vec, Vec) { return is_last ? throw std::range_error("own") : 0; };
  CHECK_THROWS_WITH(Laplace(prior, faulty), "own");
  faulty.value_and_gradient = [&](Vec, Vec) { return is_last ? 1 : 0; };
  if (size_of(PETSC_COMM_WORLD) > 1)
    CHECK_THROWS_WITH(Laplace(prior, faulty), Contains("differs between the ranks"));

  faulty = quadratic({0, 0});
  faulty.hessian_product = [](Vec direction, Vec product) {
    const Dense v = gathered(direction);
    set_from(column({9 * v(0, 0) + 5 * v(1, 0), 2 * v(1, 0)}), product);
  };
  CHECK_THROWS_WITH(Laplace(prior, faulty), Contains("not symmetric"));
  CHECK_THROWS_WITH(Laplace(prior, {}), Contains("needs both"));
  CHECK_THROWS_WITH(Laplace(prior, counts, {0}), Contains("tolerance"));
}
