// The precision route against the covariance route, and covariates against dense algebra.
#include <catch2/catch.hpp>

#include <numeric>

#include "infer/principal_axes.hpp"
#include "petsc/objects.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

std::vector<Point> scattered(int count, std::uint64_t seed, int dimension = 2) {
  const Dense random = random_dense(dimension, count, seed);
  std::vector<Point> points(count);
  for (int i = 0; i < count; ++i) {
    for (int axis = 0; axis < dimension; ++axis) points[i][axis] = std::abs(random(axis, i));
  }
  return points;
}

template <class Function>
std::vector<double> values_at(const std::vector<Point>& points, const Function& function) {
  std::vector<double> values(points.size());
  std::transform(points.begin(), points.end(), values.begin(), function);
  return values;
}

double waves(const Point& at) {
  return 3 + std::sin(7 * at[0]) * std::cos(5 * at[1]) + at[2];
}

double ripples(const Point& at) {
  return std::cos(40 * at[0] + 23 * at[1]);
}

double difference(const std::vector<double>& actual, const std::vector<double>& expected) {
  return error_of(column(actual), column(expected));
}

/// The largest, relative to each entry that is not zero.
double relative_difference(const Dense& actual, const Dense& expected) {
  double worst = 0;
  for (PetscInt i = 0; i < actual.rows(); ++i)
    worst = std::max(worst, std::abs(actual(i, 0) - expected(i, 0)) / (expected(i, 0) + 1e-14));
  return worst;
}

void compare_routes(const Space& space, const PriorParameters& parameters, double noise = 0.1) {
  const Prior prior(space, parameters);
  const std::vector<Point> points = scattered(60, 1, space.dimension());
  const std::vector<Point> targets = scattered(25, 2, space.dimension());
  const Handle<Mat> map = space.point_values(points);
  const Handle<Mat> target_map = space.point_values(targets);
  Observations observations{map, values_at(points, waves), {noise}};
  observations.covariates = {{"ripples", values_at(points, ripples)}};
  const Posterior dense(prior, observations, MeanModel::plus_constant);
  observations.route = Route::precision;
  const Posterior sparse(prior, observations, MeanModel::plus_constant);
  REQUIRE(dense.route() == Route::covariance);
  REQUIRE(sparse.route() == Route::precision);

  const double exponent = *parameters.nu + space.dimension() / 2.0;
  const double tolerance = exponent == std::round(exponent) ? (noise > 0 ? 1e-8 : 1e-5) : 0.01;
  CHECK(error_of(gathered(sparse.mean()), gathered(dense.mean())) < tolerance);
  // By products, since the covariance route's own diagonal inherits the error of the prior's.
  const Dense covariance = dense_of(dense.covariance());
  const std::vector<double> shares = diagonal_of(covariance * dense_of(dense.mass()));
  CHECK(relative_difference(diagonal_column(sparse.covariance()), column(diagonal_of(covariance))) <
        tolerance);
  CHECK(sparse.total_variance() ==
        Approx(std::accumulate(shares.begin(), shares.end(), 0.0)).epsilon(tolerance));
  CHECK(sparse.log_likelihood() ==
        Approx(dense.log_likelihood()).epsilon(0).margin(30 * tolerance));
  CHECK(sparse.coefficients()[1].standard_error ==
        Approx(dense.coefficients()[1].standard_error).epsilon(tolerance));

  // These come after the variance, which uses the factor up.
  const std::vector<Covariate> covariates{{"ripples", values_at(targets, ripples)}};
  const Prediction found(sparse, target_map, covariates);
  const Prediction expected(dense, target_map, covariates);
  CHECK(difference(found.samples(4, 1, 3), expected.samples(4, 1, 3)) < tolerance);
  CHECK(difference(found.mean(), expected.mean()) < tolerance);
  CHECK(relative_difference(column(found.variance()), column(expected.variance())) < tolerance);
}

}  // namespace

TEST_CASE("The routes agree at any smoothness", "[infer][leaks]") {
  const double nu = GENERATE(0.2, 0.5, 1.0, 1.4, 2.0, 2.5, 3.0);
  CAPTURE(nu);
  compare_routes(Space(wobbly("square:9")), {2, 0.5, nu, 0.5});
}

TEST_CASE("The routes agree for every boundary treatment, and without noise", "[infer]") {
  PriorParameters parameters{2, 0.5, 1.0};
  parameters.boundary = GENERATE(Boundary::neumann, Boundary::dirichlet, Boundary::extension);
  parameters.normalize = parameters.boundary == Boundary::extension;
  compare_routes(Space(wobbly("square:9")), parameters, GENERATE(0.0, 0.1));
}

TEST_CASE("The routes agree on lines, solids and quadratic elements", "[infer]") {
  compare_routes(Space(built_in("interval:40")), {1, 0.3, GENERATE(0.3, 0.5)});
  compare_routes(Space(wobbly("cube:4")), {1, 0.8, 0.5});
  compare_routes(Space(wobbly("square:5"), {Element::p2}), {1, 0.5, 1.0});
}

TEST_CASE("The route depends on the problem, and says when it cannot serve", "[infer]") {
  const Space space(built_in("square:12"));
  const std::vector<Point> points = scattered(2001, 1);
  const Handle<Mat> map = space.point_values(points);
  Observations observations{map, values_at(points, waves), {0.1}};
  const Posterior posterior(Prior(space, {1, 0.5}), observations);
  CHECK(posterior.route() == Route::precision);

  observations.route = Route::precision;
  CHECK_THROWS_WITH(Posterior(posterior, observations), Catch::Contains("needs a Matérn prior"));
  PriorParameters cramped{1, 0.5};
  cramped.normalize = false;
  cramped.memory = 1e-5;
  CHECK_THROWS_WITH(Posterior(Prior(space, cramped), observations),
                    Catch::Contains("GB of memory"));

  const Handle<Mat> one = space.point_values({points[0]});
  Observations few{one, {1}, {1}};
  few.route = Route::precision;
  PriorParameters stiff{1, 30, 5.0};
  stiff.normalize = false;
  stiff.boundary = Boundary::neumann;
  CHECK_THROWS_WITH(Posterior(Prior(space, stiff), few), Catch::Contains("rounding errors"));
}

TEST_CASE("Covariates give dense universal kriging", "[infer][leaks]") {
  const Space space(wobbly("square:5"));
  const Prior prior(space, {2, 0.7, 1.0, 0.5});
  const std::vector<Point> points = scattered(12, 1);
  const std::vector<Point> targets = scattered(5, 2);
  const Handle<Mat> map = space.point_values(points);
  const Handle<Mat> target_map = space.point_values(targets);
  const auto bowl = [](const Point& at) { return at[0] * at[0] + at[1]; };
  const Handle<Vec> bowl_field = space.interpolate(Field::Function(bowl));
  Observations observations{map, values_at(points, waves), {0.3}, false};
  observations.covariates = {{"bowl", values_at(points, bowl), bowl_field},
                             {"ripples", values_at(points, ripples)}};
  observations.route = GENERATE(Route::covariance, Route::precision);
  const Posterior posterior(prior, observations, MeanModel::plus_constant);

  // The unknowns are the prior's field and three coefficients, whose prior precision is zero.
  const auto design = [](const Dense& left, const std::vector<Dense>& more) {
    Dense whole(left.rows(), 39);
    copy(left, whole.first(36));
    for (PetscInt j = 0; j < count_of(more); ++j) copy(more[j], whole.all().slice(36 + j, 1));
    return whole;
  };
  const auto design_at = [&](Mat rows, const std::vector<Point>& places) {
    return design(dense_of(rows),
                  {column(std::vector(places.size(), 1.0)), column(values_at(places, bowl)),
                   column(values_at(places, ripples))});
  };
  const Dense h = design_at(map, points);
  const Dense own = design(identity(36), {});
  const Dense precision = power_of(dense_of(prior.covariance()), -1);
  const Dense covariance =
      power_of(transposed(own) * precision * own + 1 / 0.09 * (transposed(h) * h), -1);
  const Dense mean = covariance * (transposed(own) * precision * gathered(prior.mean()) +
                                   1 / 0.09 * (transposed(h) * column(observations.values)));
  for (int i = 0; i < 3; ++i) {
    const Coefficient& found = posterior.coefficients()[i];
    CHECK(found.value == Approx(mean(36 + i, 0)).epsilon(1e-8));
    CHECK(std::pow(found.standard_error, 2) == Approx(covariance(36 + i, 36 + i)).epsilon(1e-8));
  }

  const Dense field = design(identity(36), {column(std::vector(36, 1.0)), gathered(bowl_field)});
  const Dense of_field = field * covariance * transposed(field);
  const Dense root = dense_of(posterior.square_root());
  CHECK(error_of(gathered(posterior.mean()), field * mean) < 1e-8);
  CHECK(error_of(dense_of(posterior.covariance()), of_field) < 1e-8);
  CHECK(error_of(diagonal_column(posterior.covariance()), column(diagonal_of(of_field))) < 1e-8);
  CHECK(error_of(root * transposed(root), of_field) < 1e-8);
  CHECK(error_of(dense_of_transpose(posterior.square_root()), transposed(root)) < 1e-8);
  CHECK(error_of(dense_of(posterior.precision()) * of_field, identity(36)) < 1e-7);

  const Dense at = design_at(target_map, targets);
  const Prediction prediction(
      posterior, target_map,
      {{"ripples", values_at(targets, ripples)}, {"bowl", values_at(targets, bowl)}});
  CHECK(difference(prediction.mean(), (at * mean).entries()) < 1e-8);
  CHECK(difference(prediction.variance(), diagonal_of(at * covariance * transposed(at))) < 1e-8);
  CHECK_THROWS_WITH(Prediction(posterior, target_map), Catch::Contains("'ripples'"));
}

TEST_CASE("Covariates and the variance within a cell work together", "[infer]") {
  const Space space(built_in("square:4"));
  const Prior prior(space, {1, 0.7, 0.5});
  std::vector<Point> points = scattered(14, 1);
  const Handle<Mat> map = space.point_values(points);
  Observations observations{map, values_at(points, waves), {0}};
  observations.covariates = {{"ripples", values_at(points, ripples)}};
  const Posterior posterior(prior, observations, MeanModel::plus_constant);

  // At an exact measurement, all that is uncertain is what another value of the covariate adds.
  std::vector<Covariate> changed = observations.covariates;
  for (double& value : changed[0].values) value += 2;
  const Prediction prediction(posterior, map, changed);
  const Coefficient& slope = posterior.coefficients()[1];
  const std::vector<double> means = prediction.mean();
  const std::vector<double> variances = prediction.variance();
  for (std::size_t i = 0; i < points.size(); ++i) {
    CHECK(means[i] == Approx(observations.values[i] + 2 * slope.value).margin(1e-6));
    CHECK(variances[i] == Approx(4 * std::pow(slope.standard_error, 2)).epsilon(1e-5));
  }
  constexpr int count = 2000;
  const std::vector<double> samples = prediction.samples(1, 0, count);
  double squares = 0;
  for (int i = 0; i < count; ++i) squares += std::pow(samples[i * points.size()] - means[0], 2);
  CHECK(squares / count == Approx(variances[0]).epsilon(4 * std::sqrt(2.0 / count)));
}

TEST_CASE("Cross-validation predicts each fold from the others", "[infer][leaks]") {
  const Space space(wobbly("square:5"));
  const Prior prior(space, {1, 0.7});
  const std::vector<Point> points = scattered(21, 1);
  const Handle<Mat> map = space.point_values(points);
  Observations observations{map, values_at(points, waves), {0.2}, false};
  observations.lognormal = GENERATE(false, true);
  observations.route = GENERATE(Route::covariance, Route::precision);
  const Validation found = cross_validate(prior, observations, 3);

  const Dense h = dense_of(map);
  const Dense inverse =
      power_of(h * dense_of(prior.covariance()) * transposed(h) + 0.04 * identity(21), -1);
  const auto to_gaussian = [&](double x) { return observations.lognormal ? std::log(x) : x; };
  const auto from_gaussian = [&](double x) { return observations.lognormal ? std::exp(x) : x; };
  const Dense values =
      column(values_at(points, [&](const Point& at) { return to_gaussian(waves(at)); }));
  Validation expected;
  for (int fold = 0; fold < 3; ++fold) {
    Dense pick(7, 21);
    for (int row = 0, next = 0; row < 21; ++row) {
      if (found.folds[row] == fold) pick(next++, row) = 1;
    }
    const Dense covariance = power_of(pick * inverse * transposed(pick), -1);
    const Dense errors = covariance * pick * inverse * values;
    for (int i = 0; i < 7; ++i) {
      // Twice the integral of the quantile score is the CRPS.
      const double measured = from_gaussian((pick * values)(i, 0));
      const double sd = std::sqrt(covariance(i, i));
      double mean = 0;
      for (int step = -8000; step <= 8000; ++step) {
        const double z = step / 1000.0;
        const double quantile = from_gaussian(to_gaussian(measured) - errors(i, 0) + sd * z);
        const double weight = std::exp(-z * z / 2) / std::sqrt(2 * pi) / 1000;
        const double level = std::erfc(-z / std::sqrt(2.0)) / 2;
        mean += weight * quantile;
        expected.crps +=
            2 * weight * ((measured < quantile ? 1 : 0) - level) * (quantile - measured);
      }
      expected.rmse += std::pow(measured - mean, 2);
      expected.coverage += std::abs(errors(i, 0)) < 1.96 * sd ? 1 : 0;
    }
  }
  CHECK(found.rmse == Approx(std::sqrt(expected.rmse / 21)).epsilon(1e-7));
  CHECK(found.crps == Approx(expected.crps / 21).epsilon(1e-5));
  CHECK(found.coverage == Approx(expected.coverage / 21));
}

TEST_CASE("A fit's ranges and angles in 3D are those that a prior takes", "[infer]") {
  const PrincipalAxes axes(random_dense(5, 1, GENERATE(1, 2, 3, 4)).entries(), 3);
  PriorParameters parameters;
  for (const double stretch : axes.stretches) parameters.ranges.emplace_back(9 * stretch);
  parameters.angles.assign(axes.angles.begin(), axes.angles.end());
  parameters.boundary = Boundary::neumann;
  parameters.normalize = false;
  const std::vector<Fact> facts = Prior(built_in("cube:2"), parameters).facts();
  const auto theta = std::find_if(facts.begin(), facts.end(),
                                  [](const Fact& fact) { return fact.name == "theta"; });
  REQUIRE(theta != facts.end());
  CHECK(difference(std::get<std::vector<double>>(theta->value), axes.theta) < 1e-12);
}
