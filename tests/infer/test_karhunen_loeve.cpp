#include <catch2/catch.hpp>

#include "petsc/objects.hpp"
#include "petsc/options.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

std::vector<double> dense_eigenvalues(const Gaussian& gaussian) {
  const Dense root = power_of(dense_of(gaussian.mass()), 0.5);
  Dense matrix = root * dense_of(gaussian.covariance()) * root;
  return diagonalise(matrix);
}

}  // namespace

TEST_CASE("The modes solve the dense problem and are orthonormal in M", "[infer][leaks]") {
  PriorParameters parameters{2, 0.4, 0.8};
  parameters.boundary = GENERATE(Boundary::optimal, Boundary::dirichlet);
  const Prior prior(wobbly("square:11"), parameters);
  const PetscInt count = GENERATE(12, 144);
  const KarhunenLoeve expansion = karhunen_loeve(prior, count);
  const std::vector<double> all = dense_eigenvalues(prior);
  const Dense modes = gathered(PETSC_COMM_WORLD, ReadAccess(expansion.modes()));
  const Dense mass = dense_of(prior.mass());
  CHECK(error_of(column(expansion.eigenvalues()), column({all.begin(), all.begin() + count})) <
        1e-8);
  CHECK(error_of(transposed(modes) * mass * modes, identity(count)) < 1e-9);
  CHECK(error_of(dense_of(prior.covariance()) * mass * modes,
                 modes * diagonal_matrix(expansion.eigenvalues())) < 1e-7);
  CHECK(expansion.captured_variance() ==
        Approx(std::accumulate(all.begin(), all.begin() + count, 0.0) /
               std::accumulate(all.begin(), all.end(), 0.0))
            .epsilon(1e-6));
}

TEST_CASE("The Neumann square has its closed-form spectrum", "[infer]") {
  PriorParameters parameters;
  parameters.alpha = 50;
  parameters.boundary = Boundary::neumann;
  parameters.normalize = false;
  KarhunenLoeveOptions options{13};
  options.method =
      GENERATE(KarhunenLoeveOptions::Method::eigensolver, KarhunenLoeveOptions::Method::randomized);
  options.oversampling = 60;
  const KarhunenLoeve expansion(Prior(built_in("square:64"), parameters), options);
  const std::array waves{0, 1, 1, 2, 4, 4, 5, 5, 8, 9, 9, 10, 10};
  for (std::size_t k = 0; k < waves.size(); ++k) {
    CHECK(expansion.eigenvalues()[k] * std::pow(50 + pi * pi * waves[k], 2) ==
          Approx(1).epsilon(0.01));
  }
}

TEST_CASE("No copy of a repeated eigenvalue is lost", "[infer]") {
  // Nine separate, equal squares.
  const auto keep = [](const Point& at) {
    return std::fmod(17 * at[0], 6) < 5 && std::fmod(17 * at[1], 6) < 5;
  };
  PriorParameters parameters{1, 0.3};
  parameters.boundary = Boundary::robin;
  const Prior prior(carved("square:17", keep, [](const Point& at) { return at; }), parameters);
  const std::vector<double> all = dense_eigenvalues(prior);
  REQUIRE(all[8] == Approx(all[0]));
  const PetscInt count = GENERATE(4, 12);
  CHECK(error_of(column(karhunen_loeve(prior, count).eigenvalues()),
                 column({all.begin(), all.begin() + count})) < 1e-8);
}

TEST_CASE("A fraction gives the fewest modes that hold it", "[infer]") {
  const Prior prior(wobbly("square:16"), {1, 0.4});
  const KarhunenLoeve expansion(prior, {std::nullopt, 0.9});
  CHECK(expansion.captured_variance() >= 0.9);
  CHECK(expansion.captured_variance() - expansion.eigenvalues().back() / prior.total_variance() <
        0.9);
}

TEST_CASE("Projection undoes combination, and samples have the modes' variances", "[infer]") {
  PriorParameters parameters{1, 0.4};
  parameters.mean = 3;
  const Prior prior(wobbly("square:10"), parameters);
  const DefaultOptions options("", {{"eps_type", "subspace"}, {"eps_largest_magnitude", ""}});
  const KarhunenLoeve expansion = karhunen_loeve(prior, 3);
  const Handle<Vec> field = prior.create_vector();
  expansion.combine({1, -2, 0.5}, field);
  CHECK(error_of(column(expansion.project(field)), column({1, -2, 0.5})) < 1e-8);

  constexpr int samples = 1000;
  Dense moments(3, 3);
  for (int index = 0; index < samples; ++index) {
    expansion.sample(1, index, field);
    const Dense coefficients = column(expansion.project(field));
    moments = moments + 1.0 / samples * coefficients * transposed(coefficients);
  }
  CHECK(error_of(moments, diagonal_matrix(expansion.eigenvalues())) < 4 * std::sqrt(2.0 / samples));
}
