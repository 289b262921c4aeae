#include <catch2/catch.hpp>

#include "petsc/objects.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

struct Reference {
  explicit Reference(DM dm) : fem(dense_fem(dm)) {
    std::vector<double> is_inside = diagonal_of(fem.boundary_mass);
    for (double& value : is_inside) value = value == 0 ? 1 : 0;
    inside = diagonal_matrix(is_inside);
    inverse =
        inside *
        power_of(inside * (2 * fem.stiffness) * inside + identity(inside.rows()) - inside, -1) *
        inside;
  }

  DenseFem fem;
  Dense inside;
  Dense inverse;  ///< Of the stiffness with a diffusion of 2.
};

double linear(const Point& at) {
  return 1 + at[0] - 2 * at[1];
}

double trace(const Dense& matrix) {
  const std::vector<double> diagonal = diagonal_of(matrix);
  return std::accumulate(diagonal.begin(), diagonal.end(), 0.0);
}

}  // namespace

TEST_CASE("A random forcing is pushed through the equation", "[infer][leaks]") {
  const auto dm = wobbly("square:6");
  const Prior forcing(dm, {2, 0.6, {}, 5});
  const Gaussian solution = EllipticProblem(dm, 2, linear).solution(forcing);
  const Reference dense(dm);
  const Dense map = dense.inverse * dense.fem.mass;
  const Dense covariance = map * dense_of(forcing.covariance()) * transposed(map);
  const Dense lift = gathered(nodal_values(dm, linear));
  CHECK(error_of(gathered(solution.mean()), lift + map * gathered(forcing.mean())) < 1e-10);
  CHECK(error_of(dense_of(solution.covariance()), covariance) < 1e-8);
  CHECK(error_of(diagonal_column(solution.covariance()), column(diagonal_of(covariance))) < 1e-8);
  CHECK(solution.total_variance() == Approx(trace(covariance * dense.fem.mass)).epsilon(1e-8));

  const Handle<Vec> u = solution.create_vector();
  const Handle<Vec> f = solution.create_vector();
  solution.sample(1, 2, u);
  forcing.sample(1, 2, f);
  const Dense deviation = gathered(u) - gathered(solution.mean());
  CHECK(error_of(gathered(u), lift + map * gathered(f)) < 1e-10);
  solution.negative_log_density(u, f);
  CHECK(error_of(covariance * gathered(f), deviation) < 1e-7);
}

TEST_CASE("A varying diffusion gives the exact solution at second order", "[infer]") {
  const auto error = [](const char* name) {
    const auto dm = built_in(name);
    const auto exact = [](const Point& at) { return std::log(1 + at[0]); };
    const Gaussian solution = EllipticProblem(
                                  dm, [](const Point& at) { return 1 + at[0]; }, exact)
                                  .solution(Prior(dm, {1, 1}));
    return error_of(gathered(solution.mean()), gathered(nodal_values(dm, exact)));
  };
  CHECK(error("interval:10") / error("interval:20") == Approx(4).margin(0.1));
}

TEST_CASE("Informed by the weak form, the finite-element prior is the finite-element solution",
          "[infer]") {
  const auto dm = wobbly("square:6");
  const Prior forcing(dm, {2, 0.6, {}, 5});
  const EllipticProblem problem(dm, 2, linear);
  const Gaussian informed = problem.informed(problem.finite_element_prior(3), forcing);
  const Gaussian solution = problem.solution(forcing);
  CHECK(error_of(gathered(informed.mean()), gathered(solution.mean())) < 1e-8);
  CHECK(error_of(dense_of(informed.covariance()), dense_of(solution.covariance())) < 1e-7);
}

TEST_CASE("With coarse test functions, the averaged posterior is the notes' formula", "[infer]") {
  const auto dm = built_in("square:6");
  const Prior forcing(dm, {2, 0.6, {}, 5});
  PriorParameters parameters{0.3, 0.8};
  parameters.boundary = Boundary::dirichlet;
  const Prior prior(dm, parameters);
  const Handle<Mat> tests = interpolation(built_in("square:2"), dm);
  const Gaussian informed = EllipticProblem(dm, 2).informed(prior, forcing, tests);

  const Reference dense(dm);
  const Dense tested = transposed(dense_of(tests)) * dense.inside;
  const Dense information = 2 * tested * dense.fem.stiffness;
  const Dense v = dense_of(prior.covariance());
  const Dense gain = v * transposed(information) *
                     function_of(information * v * transposed(information),
                                 [](double x) { return x > 1e-12 ? 1 / x : 0; });
  const Dense forced = gain * tested * dense.fem.mass;
  CHECK(error_of(gathered(informed.mean()), forced * gathered(forcing.mean())) < 1e-8);
  CHECK(error_of(dense_of(informed.covariance()),
                 v - gain * information * v +
                     forced * dense_of(forcing.covariance()) * transposed(forced)) < 1e-7);
}

TEST_CASE("The Wasserstein distance is the dense one, or within its bound when truncated",
          "[infer]") {
  const auto dm = wobbly("square:12");
  const Prior first(dm, {1, 0.9, 2, 0.3});
  PriorParameters other{1.5, 0.6, 3};
  other.theta = {2, 0.7, 1};
  const Prior second(dm, other);
  const Dense weight = power_of(dense_of(first.mass()), 0.5);
  const auto root_of = [](const Dense& matrix) {
    return function_of(matrix, [](double x) { return std::sqrt(std::max(x, 0.0)); });
  };
  const Dense a = weight * dense_of(first.covariance()) * weight;
  const Dense b = weight * dense_of(second.covariance()) * weight;
  const double exact = std::sqrt(0.09 + trace(a + b - 2 * root_of(root_of(a) * b * root_of(a))));
  const double bound =
      std::sqrt(0.09 + trace((root_of(a) - root_of(b)) * (root_of(a) - root_of(b))));

  const Distance whole = distance(first, second);
  CHECK(whole.wasserstein == Approx(exact).epsilon(1e-5));
  CHECK(whole.square_root_bound == Approx(bound).epsilon(1e-7));
  CHECK((whole.error_bound == 0 && exact < bound));
  const Distance truncated = distance(first, second, 40);
  CHECK(std::abs(truncated.wasserstein - exact) < truncated.error_bound);
  CHECK(truncated.error_bound < 0.15);
  CHECK(distance(first, first).wasserstein < 1e-6);
}

TEST_CASE("TAO's estimate for a linear model is the posterior mean", "[infer][leaks]") {
  const auto dm = wobbly("square:8");
  const Prior prior(dm, {1, 0.5, {}, 2});
  const Handle<Mat> map = point_values(dm, {{0.2, 0.3, 0}, {0.8, 0.6, 0}});
  const Handle<Vec> residual = [&] {
    Handle<Vec> vector;
    check(MatCreateVecs(map, nullptr, vector.put()));
    return vector;
  }();
  const auto normal = [&](Vec field, double shift, Vec result) {
    double length = 0;
    check(MatMult(map, field, residual));
    check(VecShift(residual, shift));
    check(MatMultTranspose(map, residual, result));
    check(VecNorm(residual, NORM_2, &length));
    return length * length / 2;
  };
  const Handle<Vec> field = prior.create_vector();
  Handle<Tao> tao;
  check(TaoCreate(PETSC_COMM_WORLD, tao.put()));
  check(TaoSetSolution(tao, field));
  set_up_map_estimate(tao, prior,
                      {[&](Vec u, Vec gradient) { return normal(u, -5, gradient); },
                       [&](Vec v, Vec product) { normal(v, 0, product); }});
  check(TaoSolve(tao));
  CHECK(error_of(gathered(field), gathered(Posterior(prior, {map, {5, 5}, {1}, false}).mean())) <
        1e-7);
}
