// The discrete prior against the closed forms that it approximates.
#include <catch2/catch.hpp>

#include "petsc/objects.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

/// The covariance of every vertex with the one at a point.
Dense covariance_with(const Prior& prior, const std::vector<Point>& points, const Point& source) {
  Dense load(count_of(points), 1);
  for (PetscInt i = 0; i < load.rows(); ++i) load(i, 0) = norm(points[i] - source) < 1e-9 ? 1 : 0;
  const Handle<Vec> input = prior.create_vector();
  const Handle<Vec> output = prior.create_vector();
  set_from(load, input);
  check(MatMult(prior.covariance(), input, output));
  return gathered(output);
}

/// The largest error between two distances from the square's centre.
template <class Kernel>
double kernel_error(int divisions, PriorParameters parameters, double nearest,
                    const Kernel& kernel) {
  const Point centre{0.5, 0.5, 0};
  const auto dm = load_mesh(PETSC_COMM_WORLD, "square:" + std::to_string(divisions));
  parameters.normalize = false;
  const std::vector<Point> points = whole_mesh(dm).points;
  const Dense covariance = covariance_with(Prior(dm, parameters), points, centre);
  double error = 0;
  for (PetscInt i = 0; i < covariance.rows(); ++i) {
    const Point offset = points[i] - centre;
    if (norm(offset) >= nearest && norm(offset) < 0.25)
      error = std::max(error, std::abs(covariance(i, 0) - kernel(offset)));
  }
  return error;
}

double matern_one(double z) {
  return z > 0 ? z * std::cyl_bessel_k(1.0, z) : 1;
}

}  // namespace

TEST_CASE("The boundary variance in 1D is 2 kappa^2 / (kappa + beta)^2", "[prior]") {
  const auto [boundary, ratio] = GENERATE(table<Boundary, double>({{Boundary::neumann, 2},
                                                                   {Boundary::robin, 0.68862},
                                                                   {Boundary::optimal, 0.72},
                                                                   {Boundary::extension, 1}}));
  PriorParameters parameters{3, 0.1};
  parameters.boundary = boundary;
  parameters.normalize = false;
  const Dense variance = diagonal_column(Prior(built_in("interval:2000"), parameters).covariance());
  CHECK(variance(0, 0) == Approx(9 * ratio).epsilon(5e-4));
  CHECK(variance(1000, 0) == Approx(9).epsilon(5e-4));
}

TEST_CASE("The covariance converges to the free-space kernel at second order", "[prior]") {
  const auto kernel = [](const Point& offset) {
    return 4 * matern_one(std::sqrt(8) / 0.2 * norm(offset));
  };
  const double coarse = kernel_error(64, {2, 0.2}, 0.1, kernel);
  const double fine = kernel_error(128, {2, 0.2}, 0.1, kernel);
  CHECK(coarse / fine == Approx(4).margin(0.5));
  CHECK(fine < 4 * 2e-3);
}

TEST_CASE("With nu = 1/2 the kernel is exponential", "[prior]") {
  CHECK(kernel_error(96, {1, 0.25, 0.5}, 0.05,
                     [](const Point& offset) { return std::exp(-8 * norm(offset)); }) < 5e-3);
}

TEST_CASE("Ranges lie along axes turned counter-clockwise, and sigma stays the deviation",
          "[prior]") {
  PriorParameters parameters{2};
  parameters.ranges = {0.3, 0.15};
  parameters.angles = {30};
  const auto kernel = [](const Point& offset) {
    const double along = dot(offset, {std::sqrt(0.75), 0.5, 0}) / 0.3;
    const double across = dot(offset, {-0.5, std::sqrt(0.75), 0}) / 0.15;
    return 4 * matern_one(std::sqrt(8) * std::hypot(along, across));
  };
  CHECK(kernel_error(128, parameters, 0, kernel) < 4 * 0.015);
}

TEST_CASE("Anisotropy is isotropy on a mapped mesh, with every boundary", "[prior]") {
  // The axes turned by 90 degrees about z, 90 about the new y and 45 about the newest x.
  const double half = std::sqrt(0.5);
  const Tensor axes{{{0, 0, -1}, {-half, half, 0}, {half, half, 0}}};
  const Point ranges{0.9, 0.6, 1.4};
  const auto unstretch = [&](const Point& point) {
    const Point along = axes * point;
    return Point{along[0] / ranges[0], along[1] / ranges[1], along[2] / ranges[2]};
  };
  PriorParameters anisotropic{2};
  anisotropic.ranges = {ranges[0], ranges[1], ranges[2]};
  anisotropic.angles = {90, 90, 45};
  PriorParameters isotropic{2, 1};
  isotropic.normalize = anisotropic.normalize = false;
  isotropic.boundary = anisotropic.boundary = GENERATE(Boundary::robin, Boundary::optimal);

  // The two meshes are dealt to the ranks differently, so compare what no numbering changes.
  const auto spectrum = [](DM dm, const PriorParameters& parameters) {
    Dense covariance = dense_of(Prior(dm, parameters).covariance());
    return column(diagonalise(covariance));
  };
  const auto mapped = carved(
      "cube:3", [](const Point&) { return true; },
      [&](const Point& at) { return unstretch(wobble(at)); });
  CHECK(error_of(spectrum(wobbly("cube:3"), anisotropic), spectrum(mapped, isotropic)) <
        (isotropic.boundary == Boundary::robin ? 1e-10 : 2e-4));
}

TEST_CASE("A fractional power of the operator converges at second order", "[prior]") {
  const double power = GENERATE(0.25, 0.5, 1.75);
  std::vector<double> errors;
  for (const char* name : {"square:32", "square:64"}) {
    const auto dm = load_mesh(PETSC_COMM_WORLD, name);
    PriorParameters parameters;
    parameters.alpha = 100;
    parameters.boundary = Boundary::neumann;
    parameters.normalize = false;
    const Prior prior(dm, parameters);
    std::vector<double> wave;
    for (const Point& at : whole_mesh(dm).points)
      wave.push_back(std::cos(2 * pi * at[0]) * std::cos(2 * pi * at[1]));
    const Handle<Vec> input = prior.create_vector();
    const Handle<Vec> output = prior.create_vector();
    set_from(column(wave), input);
    check(MatMult(prior.inverse_operator_power(power), input, output));
    check(VecAYPX(output, -std::pow(100 + 8 * pi * pi, power), input));
    errors.push_back(0);
    check(MatMult(prior.mass(), output, input));
    check(VecDot(output, input, &errors.back()));
  }
  CHECK(std::sqrt(errors[0] / errors[1]) == Approx(4).margin(0.2));
}

TEST_CASE("A strip with a very short range is a barrier", "[prior]") {
  const auto dm = built_in("square:40");
  const std::vector<Point> points = whole_mesh(dm).points;
  const auto across = [&](const Field& range) {
    const Dense covariance = covariance_with(Prior(dm, {1, range}), points, {0.4, 0.5, 0});
    const auto target = std::find_if(points.begin(), points.end(), [](const Point& at) {
      return norm(at - Point{0.6, 0.5, 0}) < 1e-9;
    });
    return covariance(static_cast<PetscInt>(target - points.begin()), 0);
  };
  CHECK(across(0.6) > 0.5);
  CHECK(std::abs(across(
            [](const Point& at) { return std::abs(at[0] - 0.5) < 0.05 ? 0.01 : 0.6; })) < 0.01);
}

TEST_CASE("With a range far beyond the domain, the Neumann variance is 1 / (alpha^2 measure)",
          "[prior]") {
  PriorParameters parameters;
  parameters.alpha = 1e-5;
  parameters.boundary = Boundary::neumann;
  parameters.normalize = false;
  const Dense variance = diagonal_column(Prior(wobbly("square:20"), parameters).covariance());
  CHECK(error_of(variance, column(std::vector(441, 1e10))) < 1e-6);
}
