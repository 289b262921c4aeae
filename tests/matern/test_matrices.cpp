// Priors and Gaussians from a user's own matrices, and matrices for the user's own solvers.
#include <catch2/catch.hpp>

#include "matern/correlation.hpp"
#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "support/fields.hpp"
#include "support/priors.hpp"
#include "whittle/whittle.h"

using namespace whittle;
using namespace whittle::test;
using Catch::Contains;

namespace {

/// Cubic elements, which Whittle cannot assemble itself.
struct Cubic {
  Cubic() {
    add_field(dm, 3);
    finish_fields(dm);
    stiffness = petsc_matrix(dm, 2e-3, 1e-4);
    mass = petsc_matrix(dm, 1, 0);
  }

  Handle<DM> dm = box_mesh(2, true, 3);
  Handle<Mat> stiffness;
  Handle<Mat> mass;
};

Dense covariance_of(const Dense& stiffness, const Dense& mass, double exponent) {
  const Dense root = power_of(mass, -0.5);
  return root * power_of(root * stiffness * root, -exponent) * root;
}

Handle<Mat> sparse_from(const Dense& dense) {
  MatrixEntries entries;
  for (PetscInt i = 0; i < dense.rows() && rank_of(PETSC_COMM_WORLD) == 0; ++i) {
    for (PetscInt j = 0; j < dense.columns(); ++j) {
      if (dense(i, j) != 0) entries.add(i, j, dense(i, j));
    }
  }
  PetscInt columns = PETSC_DECIDE;
  PetscInt total = dense.columns();
  check(PetscSplitOwnership(PETSC_COMM_WORLD, &columns, &total));
  return make_sparse(PETSC_COMM_WORLD, dense.rows(), columns, std::move(entries));
}

/// Of a chain with free ends, plus a multiple of the identity.
Dense chain(PetscInt size, double reaction, double coupling = -1) {
  Dense matrix = reaction * identity(size);
  for (PetscInt i = 1; i < size; ++i) {
    matrix(i, i) += 1;
    matrix(i - 1, i - 1) += 1;
    matrix(i, i - 1) = matrix(i - 1, i) = coupling;
  }
  return matrix;
}

}  // namespace

TEST_CASE("Two matrices give the power of their pencil, by either solver", "[matern]") {
  const Cubic cubic;
  PriorParameters parameters;
  parameters.exponent = GENERATE(2.0, 1.4, 3.0);
  parameters.solver = GENERATE(Solver::direct, Solver::amg);
  CAPTURE(*parameters.exponent, parameters.solver);
  const Dense stiffness = dense_of(cubic.stiffness);
  const Prior prior({cubic.stiffness, cubic.mass}, parameters);
  CHECK(error_of(dense_of(prior.covariance()),
                 covariance_of(stiffness, dense_of(cubic.mass), *parameters.exponent)) < 1e-7);
  CHECK(error_of(dense_of(cubic.stiffness), stiffness) == 0);
  if (parameters.solver == Solver::direct) check_identities(prior, 1e-6);
}

TEST_CASE("Two matrices take sigma, a mean, fixed unknowns, and give modes", "[matern]") {
  // The mass is lumped, and the lowest mode alternates in sign.
  Dense stiffness = chain(40, 0.05, 1);
  std::vector<double> masses(40);
  for (int i = 0; i < 40; ++i) masses[i] = 1 + i / 10.0;
  Dense keep(40, 39);
  for (int i = 0; i < 39; ++i) keep(i + 1, i) = 1;
  const auto within = [&](const Dense& matrix) { return transposed(keep) * matrix * keep; };
  const Dense mass = diagonal_matrix(masses);
  const Dense expected =
      keep * covariance_of(within(stiffness), within(mass), 1.3) * transposed(keep);
  stiffness(0, 1) = 0;  // As when a boundary condition replaces a row.

  Discretisation given(sparse_from(stiffness), sparse_from(mass));
  given.dimension = 1;
  for (const PetscInt row : global_indices(PETSC_COMM_WORLD, local_rows_of(given.mass))) {
    given.fixed.push_back(row == 0);
    given.points.push_back({static_cast<double>(row), 0, 0});
  }
  PriorParameters parameters;
  parameters.nu = 0.8;
  parameters.mean = [](const Point& at) { return 2 * at[0]; };
  const Prior plain(given, parameters);
  CHECK(error_of(dense_of(plain.covariance()), expected) < 1e-7);
  CHECK(gathered(plain.mean())(39, 0) == 78);
  Dense weighted = power_of(mass, 0.5) * expected * power_of(mass, 0.5);
  CHECK(karhunen_loeve(plain, 2).eigenvalues()[1] ==
        Approx(diagonalise(weighted)[1]).epsilon(1e-7));

  parameters.sigma = 3;
  parameters.variance = GENERATE(VarianceMethod::exact, VarianceMethod::stochastic);
  if (GENERATE(false, true)) given.points.clear(), parameters.mean = {};
  const Dense variance = column(diagonal_of(dense_of(Prior(given, parameters).covariance())));
  CHECK(error_of(variance, keep * column(std::vector(39, 9.0))) <
        (parameters.variance == VarianceMethod::exact ? 1e-6 : 0.03));
}

TEST_CASE("Matrices that are not symmetric positive definite are refused", "[matern]") {
  PriorParameters parameters;
  parameters.solver = GENERATE(Solver::direct, Solver::amg);
  const auto prior_from = [&](const Dense& stiffness, const Dense& mass) {
    return Prior({sparse_from(stiffness), sparse_from(mass)}, parameters);
  };
  const Dense good = chain(30, 1);
  Dense lopsided = good;
  lopsided(3, 4) = -0.5;
  const auto singular = Contains("stiffness matrix is singular or not positive definite");
  CHECK_THROWS_WITH(prior_from(lopsided, good), Contains("stiffness matrix is not symmetric"));
  CHECK_THROWS_WITH(prior_from(good, lopsided), Contains("mass matrix is not symmetric"));
  CHECK_THROWS_WITH(prior_from(chain(30, 0), good), singular);
  CHECK_THROWS_WITH(prior_from(chain(30, -0.005), good), singular);
  CHECK_THROWS_WITH(prior_from(good, chain(30, -0.005)),
                    Contains("mass matrix is not positive definite"));
  CHECK_THROWS_WITH(prior_from(-1 * good, good), Contains("diagonal is not positive"));
  CHECK_THROWS_WITH(prior_from(good, chain(31, 1)), Contains("of one size"));
  CHECK_THROWS_WITH(prior_from(good, chain(30, 1e-3)), Contains("condition number"));
  CHECK_THROWS_AS(prior_from(chain(30, 0), good), InputError);

  Discretisation narrow(sparse_from(good), sparse_from(good));
  narrow.mass_spectrum = {0.9, 1.1};
  CHECK_THROWS_WITH(Prior(narrow), Contains("does not bound"));
  parameters.range = 1;
  CHECK_THROWS_WITH(prior_from(good, good), Contains("-prior_range needs a mesh"));
}

TEST_CASE("An ill-conditioned mass matrix keeps its root's accuracy", "[matern]") {
  const Dense mass = chain(60, 0.012);
  const Prior prior({sparse_from(chain(60, 1)), sparse_from(mass)});
  CHECK(error_of(dense_of(prior.covariance()), covariance_of(chain(60, 1), mass, 2)) < 1e-9);
  check_identities(prior, 1e-8);
}

TEST_CASE("The C interface gives modes and the MAP point from two matrices", "[matern]") {
  const Handle<Mat> stiffness = sparse_from(chain(20, 0.5));
  const Handle<Mat> mass = sparse_from(identity(20));
  WhittlePrior prior = nullptr;
  check(WhittlePriorCreate(PETSC_COMM_WORLD, &prior));
  check(WhittlePriorSetMatrices(prior, stiffness, mass, 1));
  check(WhittlePriorSetExponent(prior, 3));
  double largest = 0;
  Handle<Mat> modes;
  check(WhittlePriorComputeModes(prior, 1, &largest, modes.put()));
  CHECK(largest == Approx(8));

  // The misfit is half the squared distance from a field of ones.
  const auto misfit = [](Vec field, double* value, Vec gradient, void* /*context*/) {
    return at_callback_edge([&] {
      check(VecCopy(field, gradient));
      check(VecShift(gradient, -1));
      check(VecDot(gradient, gradient, value));
      *value /= 2;
    });
  };
  const auto hessian = [](Vec direction, Vec product, void* /*context*/) {
    return VecCopy(direction, product);
  };
  Handle<Tao> tao;
  const Handle<Vec> field = make_input_vector(mass);
  check(TaoCreate(PETSC_COMM_WORLD, tao.put()));
  check(WhittlePriorSetUpMapEstimate(prior, tao, misfit, hessian, nullptr));
  check(WhittlePriorDestroy(&prior));
  check(TaoSetSolution(tao, field));
  check(TaoSolve(tao));
  CHECK(error_of(gathered(field), column(std::vector(20, 8.0 / 9))) < 1e-7);
}

TEST_CASE("A Gaussian from a user's matrices works with the tools", "[matern]") {
  const Dense root = random_dense(12, 15, 3);
  const Dense covariance = root * transposed(root);
  const Handle<Mat> own = sparse_from(covariance);
  const Handle<Vec> mean = make_input_vector(own);
  check(VecSet(mean, 2));
  const Gaussian gaussian(mean, own, nullptr, sparse_from(root));
  Dense modes = covariance;
  const std::vector<double> eigenvalues = diagonalise(modes);
  CHECK(gaussian.total_variance() ==
        Approx(std::accumulate(eigenvalues.begin(), eigenvalues.end(), 0.0)));
  CHECK(karhunen_loeve(gaussian, 3).eigenvalues()[2] == Approx(eigenvalues[2]));

  constexpr PetscInt count = 20'000;
  const Handle<Mat> fields = make_dense(PETSC_COMM_WORLD, local_rows_of(own), count);
  gaussian.samples(1, 0, fields);
  Dense deviations = gathered(PETSC_COMM_WORLD, ReadAccess(fields));
  add_to_each(-1, gathered(mean), deviations.all());
  CHECK(error_of(1.0 / count * deviations * transposed(deviations), covariance) < 0.04);

  check(PetscPushErrorHandler(&PetscReturnErrorHandler, nullptr));
  CHECK_THROWS_WITH(gaussian.negative_log_density(mean), Contains("without a precision"));
  check(PetscPopErrorHandler());
  CHECK_THROWS_WITH(Gaussian(mean, own, nullptr, sparse_from(identity(5))),
                    Contains("square root must have 12 rows"));
}

TEST_CASE("The sparse precision lies within its stated ratios of the exact one", "[matern]") {
  const auto [element, boundary, nu] =
      GENERATE(table<Element, Boundary, double>({{Element::p1, Boundary::robin, 1},
                                                 {Element::p1, Boundary::dirichlet, 2},
                                                 {Element::p2, Boundary::robin, 1},
                                                 {Element::p1, Boundary::extension, 0.7},
                                                 {Element::p0, Boundary::robin, 1}}));
  CAPTURE(element, boundary, nu);
  PriorParameters parameters{[](const Point& at) { return 1 + at[1]; }, 0.9, nu};
  parameters.boundary = boundary;
  const Prior prior(Space(box_mesh(2, true, 5), {element}), parameters);
  const SparsePrecision sparse = prior.sparse_precision();

  PetscInt first = 0;
  check(MatGetOwnershipRange(sparse.matrix, &first, nullptr));
  std::vector<PetscInt> own(local_rows_of(prior.covariance()));
  std::iota(own.begin(), own.end(), first);
  const std::vector<PetscInt> rows = gather_to_all(PETSC_COMM_WORLD, own);
  const Dense covariance = dense_of(prior.covariance());
  Dense pick(count_of(rows), rows_of(sparse.matrix));
  for (PetscInt i = 0; i < pick.rows(); ++i) pick(i, rows[i]) = 1;
  const Dense root =
      power_of(pick * power_of(dense_of(sparse.matrix), -1) * transposed(pick), -0.5);
  Dense product = root * covariance * root;
  std::vector<double> ratios = diagonalise(product);
  ratios.erase(
      std::find_if(ratios.begin(), ratios.end(), [](double ratio) { return ratio < 1e-9; }),
      ratios.end());
  CHECK(ratios.back() > 0.98 * sparse.least_ratio);
  CHECK(ratios.front() < 1.02 * sparse.greatest_ratio);
  if (element != Element::p1 || boundary != Boundary::robin) return;
  // Lumping raises the mass of linear triangles by a factor from 1 to 4.
  CHECK(sparse.least_ratio == Approx(0.25).epsilon(0.05));
  CHECK(sparse.greatest_ratio == Approx(1).epsilon(0.01));
}

TEST_CASE("Changes to the prior's KSP hold for later solves", "[matern]") {
  PriorParameters parameters{1, 0.3};
  parameters.solver = Solver::amg;
  const Prior prior(built_in("square:20"), parameters);
  const Handle<Vec> field = prior.create_vector();
  prior.sample(0, 0, field);
  check(KSPSetTolerances(prior.ksp(), PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
  CHECK_THROWS_WITH(prior.sample(0, 0, field), Contains("failed after 1 iterations"));
}

TEST_CASE("The tabulated correlation has the closed forms", "[matern]") {
  const double z = GENERATE(1e-15, 1e-7, 1e-3, 0.21, 1.0, 7.3, 100.0);
  CHECK(MaternCorrelation(0.5).semivariance(z) == Approx(-std::expm1(-z)).epsilon(2e-8));
  const double series = z * z / 2 * (1 - 2 * z / 3 + z * z / 4);
  CHECK(MaternCorrelation(1.5).semivariance(z) ==
        Approx(z < 0.01 ? series : 1 - (1 + z) * std::exp(-z)).epsilon(5e-8));
  for (const double nu : {0.05, 1.0, 6.0})
    CHECK(MaternCorrelation(nu)(z) ==
          Approx(matern_correlation(z, std::sqrt(8 * nu), nu)).margin(5e-8));
}
