// The matrices against dense references, and against each other.
#include <catch2/catch.hpp>

#include "petsc/objects.hpp"
#include "support/meshes.hpp"
#include "support/priors.hpp"

using namespace whittle;
using namespace whittle::test;

TEST_CASE("The covariance is inverse(K) M inverse(K), by either solver", "[prior]") {
  const auto dm = wobbly(GENERATE("interval:20", "square:7", "cube:3"));
  PriorParameters parameters = robin_pde(30, 2);
  parameters.gamma = 1.5;
  parameters.solver = GENERATE(Solver::direct, Solver::amg);
  const Prior prior(dm, parameters);
  const DenseFem fem = dense_fem(dm);
  const Dense inverse = power_of(30 * fem.mass + 1.5 * (fem.stiffness + 2 * fem.boundary_mass), -1);
  CHECK(error_of(dense_of(prior.covariance()), inverse * fem.mass * inverse) < 1e-8);
  CHECK(error_of(dense_by_columns(prior.covariance()), inverse * fem.mass * inverse) < 1e-8);
  CHECK(error_of(dense_of(prior.mass()), fem.mass) < 1e-13);
  check_identities(prior, 1e-8);
}

TEST_CASE("Any exponent agrees with a dense eigendecomposition", "[prior]") {
  const auto dm = wobbly("square:5");
  const double exponent = GENERATE(1.05, 1.3, 2 - 1e-6, 2 + 1e-6, 2.5, 3.0, 4.0, 4.7);
  PriorParameters parameters = robin_pde(40, 3);
  parameters.exponent = exponent;
  parameters.theta = {1.5, 0.4, 0.8};
  parameters.solver = GENERATE(Solver::direct, Solver::amg);
  CAPTURE(exponent, parameters.solver);
  const Prior prior(dm, parameters);
  const DenseFem fem = dense_fem(dm, {{{1.5, 0.4, 0}, {0.4, 0.8, 0}, {0, 0, 1}}});
  const Dense expected = fem.covariance(40, 3, exponent);
  const Dense root = dense_of(prior.square_root());
  CHECK(error_of(dense_of(prior.covariance()), expected) < 1e-7);
  CHECK(error_of(dense_of(prior.precision()),
                 fem.mass * fem.covariance(40, 3, -exponent) * fem.mass) < 1e-7);
  CHECK(error_of(root * transposed(root), expected) < 1e-7);
  CHECK(error_of(diagonal_column(prior.covariance()), column(diagonal_of(expected))) < 1e-6);
}

TEST_CASE("Exponents below 1 work in 1D, and the smoothest one allowed works", "[prior]") {
  const auto dm = wobbly("interval:40");
  PriorParameters parameters = robin_pde(200, 3);
  parameters.exponent = GENERATE(0.55, 1.0, 6.5);
  const Prior prior(dm, parameters);
  const Dense expected = dense_fem(dm).covariance(200, 3, *parameters.exponent);
  CHECK(error_of(dense_of(prior.covariance()), expected) < 1e-7);
  CHECK(error_of(diagonal_column(prior.covariance()), column(diagonal_of(expected))) < 1e-6);
}

TEST_CASE("The identities hold with every boundary treatment", "[prior]") {
  const auto [name, range] =
      GENERATE(table<std::string, double>({{"interval:9", 0.5}, {"square:3", 1.5}}));
  PriorParameters parameters{2, range};
  parameters.boundary = GENERATE(Boundary::optimal, Boundary::neumann, Boundary::extension);
  parameters.nu = GENERATE(std::optional<double>(), std::optional(0.7));
  CAPTURE(name, parameters.boundary, parameters.nu.has_value());
  const Prior prior(wobbly(name), parameters);
  check_identities(prior, 1e-7);
  const std::vector<double> variance = diagonal_of(dense_of(prior.covariance()));
  CHECK(error_of(column(variance), column(std::vector(variance.size(), 4.0))) < 1e-6);
}

TEST_CASE("The paper's sinc method gives the same operator", "[prior]") {
  const auto dm = wobbly("square:12");
  PriorParameters parameters = robin_pde(100, 0);
  parameters.exponent = 1.5;
  parameters.fractional = FractionalMethod::sinc;
  parameters.solver = GENERATE(Solver::direct, Solver::amg);
  const Prior prior(dm, parameters);
  const Handle<Vec> input = prior.create_vector();
  const Handle<Vec> output = prior.create_vector();
  const Dense x = random_dense(169, 1, 3);
  set_from(x, input);
  check(MatMult(prior.covariance(), input, output));
  // The rule's truncation error is about h^(pi^2 / 4) times the root of the eigenvalue.
  CHECK(error_of(gathered(output), dense_fem(dm).covariance(100, 0, 1.5) * x) < 0.03);
}

TEST_CASE("A Dirichlet boundary has no variance, and the rest is the constrained problem",
          "[prior]") {
  const auto dm = built_in("square:5");
  PriorParameters parameters;
  parameters.alpha = 20;
  parameters.boundary = Boundary::neumann;
  parameters.boundary_by_label = {{"left", Boundary::dirichlet}};
  const Prior prior(dm, parameters);
  const DenseFem fem = dense_fem(dm);
  std::vector<double> is_free;
  for (const Point& point : whole_mesh(dm).points) is_free.push_back(point[0] > 0 ? 1 : 0);
  const Dense mask = diagonal_matrix(is_free);
  const Dense inverse =
      mask * power_of(mask * (20 * fem.mass + fem.stiffness) * mask + identity(36) - mask, -1) *
      mask;
  const Dense expected = inverse * fem.mass * inverse;
  const Dense root = dense_of(prior.square_root());
  CHECK(error_of(dense_of(prior.covariance()), expected) < 1e-10);
  CHECK(error_of(root * transposed(root), expected) < 1e-8);
  CHECK(error_of(dense_of(prior.precision()) * expected, mask) < 1e-8);
  CHECK(error_of(diagonal_column(prior.covariance()), column(diagonal_of(expected))) < 1e-6);
}

TEST_CASE("An inner region's prior is the marginal of the whole mesh's", "[prior]") {
  const auto dm = built_in("square:6");
  const Mesh mesh(dm);
  check(DMCreateLabel(dm, "middle"));
  for (PetscInt cell = 0; cell < count_of(mesh.cells); ++cell) {
    if (norm(mesh.simplex(mesh.cells[cell]).centroid() - Point{0.4, 0.3, 0}) < 0.25)
      check(DMSetLabelValue(dm, "middle", cell, 1));
  }
  PriorParameters parameters = robin_pde(30, 2);
  parameters.inner = "middle";
  const Prior prior(dm, parameters);
  const std::vector<PetscInt> entries =
      gather_to_all(PETSC_COMM_WORLD, indices_of(prior.entries()));
  Dense restriction(count_of(entries), 49);
  for (PetscInt i = 0; i < count_of(entries); ++i) restriction(i, entries[i]) = 1;
  CHECK(entries.size() < 20);
  CHECK(error_of(dense_of(prior.covariance()), restriction * dense_fem(dm).covariance(30, 2, 2) *
                                                   transposed(restriction)) < 1e-9);
  check_identities(prior, 1e-8);
}

TEST_CASE("There may be more ranks than cells or boundary facets", "[prior]") {
  PriorParameters parameters{1, 3};
  parameters.solver = GENERATE(Solver::direct, Solver::amg);
  check_identities(Prior(built_in(GENERATE("interval:1", "square:1")), parameters), 1e-8);
}
