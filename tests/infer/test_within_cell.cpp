// The variance within a cell, against the Matérn formula and dense linear algebra.
#include <catch2/catch.hpp>
#include <petscdmda.h>

#include "petsc/objects.hpp"
#include "support/meshes.hpp"
#include "support/priors.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

using Kernel = std::function<double(const Point&, const Point&)>;

Kernel matern_kernel(double sigma, double range, double nu, const Point& stretch = {1, 1, 1}) {
  return [=](const Point& a, const Point& b) {
    const Point d = a - b;
    const double distance = norm({stretch[0] * d[0], stretch[1] * d[1], stretch[2] * d[2]});
    return sigma * sigma * (distance > 0 ? matern_correlation(distance, range, nu) : 1);
  };
}

/// Of the values at points less their interpolants. Points with different `cells` are independent.
Dense residual_covariance(const Space& space, const std::vector<Point>& points,
                          const std::vector<int>& cells, const Kernel& kernel) {
  const Dense weights = dense_of(space.point_values(points));
  const std::vector<Point> nodes = all_points(space);
  std::vector<std::vector<std::pair<Point, double>>> terms(points.size());
  for (PetscInt i = 0; i < count_of(points); ++i) {
    terms[i].emplace_back(points[i], 1);
    for (PetscInt a = 0; a < weights.columns(); ++a) {
      if (weights(i, a) != 0) terms[i].emplace_back(nodes[a], -weights(i, a));
    }
  }
  Dense result(count_of(points), count_of(points));
  for (PetscInt i = 0; i < result.rows(); ++i) {
    for (PetscInt j = 0; j < result.rows(); ++j) {
      for (const auto& [x, v] : terms[i]) {
        for (const auto& [y, w] : terms[j])
          result(i, j) += cells[i] == cells[j] ? v * w * kernel(x, y) : 0;
      }
    }
  }
  return result;
}

Handle<Mat> copy_of(Mat map) {
  Handle<Mat> copy;
  check(MatDuplicate(map, MAT_COPY_VALUES, copy.put()));
  return copy;
}

/// What the variance at points has beyond that of the interpolant.
Dense residual_variances(const Gaussian& gaussian, Mat map) {
  return column(variance_of(gaussian, map)) - column(variance_of(gaussian, copy_of(map)));
}

Dense part_of(const Dense& matrix, PetscInt row, PetscInt rows, PetscInt first, PetscInt count) {
  return Dense(rows_from(matrix.all().slice(first, count), row, rows));
}

// On square:4 or cube:3, four of the data and two of the targets share a cell.
const std::vector<Point> data_points{
    {0.45, 0.36, 0.34}, {0.46, 0.37, 0.35}, {0.49, 0.35, 0.34}, {0.48, 0.4, 0.36}, {0.9, 0.1, 0.7}};
const std::vector<Point> target_points{{0.47, 0.38, 0.35}, {0.1, 0.8, 0.2}, {0.45, 0.36, 0.34}};
const std::vector<int> cells_of_points{0, 0, 0, 0, 1, 0, 2, 0};
const std::vector<double> data_values{1, 1.5, 0.5, 2, -1};

std::vector<Point> in_dimension(std::vector<Point> points, int dimension) {
  for (Point& point : points) std::fill(point.begin() + dimension, point.end(), 0.0);
  return points;
}

}  // namespace

TEST_CASE("Values at points have the Matérn residual, with every element", "[infer][leaks]") {
  const auto [name, element] = GENERATE(table<std::string, Element>({{"square:4", Element::p1},
                                                                     {"square:4", Element::p2},
                                                                     {"square:4", Element::p0},
                                                                     {"quads", Element::p1},
                                                                     {"quads", Element::q1},
                                                                     {"quads", Element::p0},
                                                                     {"cube:3", Element::p1}}));
  CAPTURE(name, element);
  Handle<DM> dm;
  if (name == "quads") {
    check(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_BOX, 5, 5,
                       PETSC_DECIDE, PETSC_DECIDE, 1, 1, nullptr, nullptr, dm.put()));
    check(DMSetUp(dm));
    check(DMDASetUniformCoordinates(dm, 0, 1, 0, 1, 0, 1));
  } else {
    dm = built_in(name);
  }
  const Space space(dm, {element});
  const int dimension = space.dimension();
  PriorParameters parameters{2, 1.5, dimension == 2 ? 1 : 0.5};
  parameters.theta =
      dimension == 2 ? std::vector<Field>{4, 0, 1} : std::vector<Field>{4, 0, 0, 1, 0, 1};
  const Prior prior(space, parameters);
  const Handle<Mat> data = space.point_values(in_dimension(data_points, dimension));
  const Handle<Mat> targets = space.point_values(in_dimension(target_points, dimension));
  const Posterior posterior(prior, {data, data_values, {0.05}});

  std::vector<Point> points = data_points;
  points.insert(points.end(), target_points.begin(), target_points.end());
  points = in_dimension(points, dimension);
  const Dense h = dense_of(space.point_values(points));
  const Dense own = dense_of(prior.covariance());
  const Dense residuals = residual_covariance(space, points, cells_of_points,
                                              matern_kernel(2, 1.5, *parameters.nu, {0.5, 1, 1}));
  const Dense joint = h * own * transposed(h) + residuals;
  const Dense inverse = power_of(part_of(joint, 0, 5, 0, 5) + 0.0025 * identity(5), -1);
  const Dense cross = part_of(joint, 5, 3, 0, 5);
  const Prediction prediction(posterior, targets);
  CHECK(error_of(column(variance_of(prior, targets)),
                 column(diagonal_of(part_of(joint, 5, 3, 5, 3)))) < 1e-7);
  CHECK(error_of(column(prediction.mean()), cross * inverse * column(data_values)) < 1e-6);
  CHECK(error_of(column(prediction.variance()),
                 column(diagonal_of(part_of(joint, 5, 3, 5, 3) -
                                    cross * inverse * transposed(cross)))) < 1e-7);

  const Dense to_nodes = part_of(h, 0, 5, 0, h.columns()) * own;
  const Dense covariance = dense_of(posterior.covariance());
  const Dense root = dense_of(posterior.square_root());
  CHECK(error_of(gathered(posterior.mean()), transposed(to_nodes) * inverse * column(data_values)) <
        1e-6);
  CHECK(error_of(covariance, own - transposed(to_nodes) * inverse * to_nodes) < 1e-6);
  CHECK(error_of(root * transposed(root), covariance) < 1e-7);
  CHECK(error_of(dense_of_transpose(posterior.square_root()), transposed(root)) < 1e-9);
  CHECK(error_of(dense_of(posterior.precision()) * covariance, identity(own.rows())) < 1e-6);
}

TEST_CASE("Conditioning in two steps keeps what the first told of a cell", "[infer][leaks]") {
  const auto dm = built_in("square:4");
  const Prior prior(dm, {1, 0.8, 0.5});
  const std::vector<Point> points = in_dimension(data_points, 2);
  const double noise = GENERATE(0.0, 0.1);
  const Posterior first(prior, {point_values(dm, {points[0], points[1]}), {1, 1.5}, {noise}});
  const Posterior second(
      first, {point_values(dm, {points[2], points[3], points[4]}), {0.5, 2, -1}, {noise}});
  const Posterior together(prior, {point_values(dm, points), data_values, {noise}});
  CHECK(error_of(gathered(second.mean()), gathered(together.mean())) < 1e-8);
  CHECK(first.log_likelihood() + second.log_likelihood() ==
        Approx(together.log_likelihood()).epsilon(1e-8));

  const Handle<Mat> targets = point_values(dm, in_dimension(target_points, 2));
  const Prediction expected(together, targets);
  const Prediction actual(second, targets);
  CHECK(error_of(column(actual.mean()), column(expected.mean())) < 1e-8);
  CHECK(error_of(column(actual.variance()), column(expected.variance())) < 1e-8);
  if (noise > 0) return;
  CHECK(actual.mean()[2] == Approx(1).margin(1e-8));
  CHECK(actual.variance()[2] < 1e-10);
  CHECK(actual.samples(0, 0, 1)[2] == Approx(1).margin(2e-5));
}

TEST_CASE("Samples at points have the predicted mean, variance and correlation", "[infer]") {
  constexpr int count = 3000;
  const auto dm = built_in("square:4");
  const Posterior posterior(Prior(dm, {1, 0.8}),
                            {point_values(dm, in_dimension(data_points, 2)), data_values, {0.02}},
                            MeanModel::plus_constant);
  const std::vector<Point> points{{0.47, 0.38, 0}, {0.2, 0.1, 0}, {0.19, 0.08, 0}, {0.5, 0.25, 0}};
  const Prediction prediction(posterior, point_values(dm, points));
  const std::vector<double> samples = prediction.samples(4, 0, count);
  const Dense deviations = Dense({samples.data(), 4, count, 4}) -
                           column(prediction.mean()) * transposed(column(std::vector(count, 1.0)));
  const Dense covariance = 1.0 / count * (deviations * transposed(deviations));
  const std::vector<double> variances = prediction.variance();
  for (int i = 0; i < 4; ++i)
    CHECK(covariance(i, i) == Approx(variances[i]).epsilon(4 * std::sqrt(2.0 / count)));

  // A measurement at one point removes the square of its covariance from another's variance.
  const Posterior further(posterior, {point_values(dm, {points[1]}), {0}});
  CHECK(covariance(2, 2) - std::pow(covariance(1, 2), 2) / covariance(1, 1) ==
        Approx(variance_of(further, point_values(dm, {points[2]}))[0])
            .epsilon(4 * std::sqrt(2.0 / count)));

  const Handle<Vec> field = posterior.create_vector();
  posterior.sample(4, 7, field);
  CHECK(samples[7 * 4 + 3] == Approx(observe(point_values(dm, {points[3]}), field)[0]));
}

TEST_CASE("The residual takes its cell's range and sigma", "[infer]") {
  const auto dm = built_in("square:8");
  const Mesh mesh(dm);
  check(DMCreateLabel(dm, "east"));
  for (PetscInt cell = 0; cell < count_of(mesh.cells); ++cell) {
    if (mesh.simplex(mesh.cells[cell]).centroid()[0] > 0.25)
      check(DMSetLabelValue(dm, "east", cell, 1));
  }
  PriorParameters parameters{[](const Point& at) { return at[1] > 0.5 ? 3.0 : 1.0; },
                             [](const Point& at) { return at[0] > 0.5 ? 0.5 : 0.9; }};
  const int exterior = GENERATE(0, 1, 2);
  if (exterior == 1) parameters.inner = "east";
  if (exterior == 2) parameters.boundary = Boundary::extension;
  parameters.normalize = GENERATE(true, false);
  const Space space = exterior == 1 ? Space(dm).region("east") : Space(dm);
  const Prior prior(dm, parameters);
  for (const auto& [point, sigma, range] :
       {std::tuple{Point{0.3, 0.22, 0}, 1, 0.9}, {{0.97, 0.8, 0}, 3, 0.5}}) {
    CHECK(error_of(residual_variances(prior, space.point_values({point})),
                   residual_covariance(space, {point}, {0}, matern_kernel(sigma, range, 1))) <
          1e-6);
  }
}

TEST_CASE("There is no residual at a node or on a Dirichlet boundary", "[infer]") {
  const auto dm = carved(
      "square:5", [](const Point& /*centroid*/) { return true; },
      [](const Point& at) {
        return Point{5e6 + at[0], at[1], 0};
      });
  const Space space(dm, {GENERATE(Element::p1, Element::p2)});
  PriorParameters parameters{1, 0.8, 0.1};
  parameters.boundary = Boundary::dirichlet;
  const Prior prior(space, parameters);
  const Dense at_nodes = residual_variances(prior, space.point_values(all_points(space)));
  CHECK(at_nodes.entries() == std::vector(at_nodes.size(), 0.0));
  const std::vector<double> variances = variance_of(
      prior,
      space.point_values({{5e6 + 0.45, 0, 0}, {5e6 + 0.45, 1e-4, 0}, {5e6 + 0.45, 0.04, 0}}));
  CHECK(variances[0] < 1e-14);
  CHECK(variances[1] < variances[2] / 100);
}

TEST_CASE("A changed map, or one that is told so, has no residual", "[infer][leaks]") {
  const auto dm = built_in("square:4");
  const Prior prior(dm, {1, 0.8});
  const Handle<Mat> map = point_values(dm, in_dimension(data_points, 2));
  const auto interpolated = [&](const Gaussian& gaussian) {
    const Dense h = dense_of(map);
    return column(diagonal_of(h * dense_of(gaussian.covariance()) * transposed(h)));
  };
  CHECK(error_of(column(variance_of(prior, map)), interpolated(prior)) > 0.01);
  const Posterior without(prior, {map, data_values, {0.1}, false});
  CHECK(error_of(column(variance_of(without, map)), interpolated(without)) < 1e-10);
  CHECK(without.log_likelihood() ==
        Approx(Posterior(prior, {copy_of(map), data_values, {0.1}}).log_likelihood()));
  check(MatScale(map, 2));
  CHECK(error_of(column(variance_of(prior, map)), interpolated(prior)) < 1e-12);
}
