#include <catch2/catch.hpp>

#include "boundary/facet_tree.hpp"
#include "boundary/volume_beta.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

std::vector<PlacedFacet> all_facets(const Mesh& mesh) {
  std::vector<PlacedFacet> facets;
  for (const BetaTarget& target : gather_targets(mesh, boundary_facets(mesh), {}))
    facets.push_back({target.simplex, target.normal});
  return facets;
}

/// At any point of the side x = 0.
double beta_on_left(const std::string& name, double kappa, const Point& point) {
  const Mesh mesh(built_in(name));
  const RadialKernel kernel(mesh.dimension, 2 - mesh.dimension / 2.0, false);
  const BoundaryIntegrals sum =
      FacetTree(all_facets(mesh))
          .integrate(kernel, {{0, {point}}, {-1, 0, 0}}, {kappa, identity_tensor}, 0.1);
  return sum.flux / (2 * sum.volume);
}

double largest_difference(const std::vector<double>& first, const std::vector<double>& second) {
  double largest = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    largest = std::isfinite(first[i] + second[i])
                  ? std::max(largest, std::abs(first[i] - second[i]))
                  : HUGE_VAL;
  }
  return reduce(PETSC_COMM_WORLD, largest, MPI_MAX);
}

}  // namespace

TEST_CASE("Beta has the tabulated values on the unit square", "[boundary]") {
  const std::string name = GENERATE("square:1", "square:37");
  for (const auto& [s, beta] : {std::pair{0.003, 9.21721},
                                {0.01, 9.63877},
                                {0.05, 9.42968},
                                {0.1, 8.97864},
                                {0.26, 8.65553},
                                {0.501, 8.63962}}) {
    CHECK(beta_on_left(name, 11, {0, s, 0}) == Approx(beta).margin(2e-4 * 11));
  }
}

TEST_CASE("Beta has the tabulated values on the unit cube", "[boundary]") {
  const std::string name = GENERATE("cube:1", "cube:13");
  CHECK(beta_on_left(name, 5, {0, 0.5, 0.5}) == Approx(5.044751).margin(2e-4 * 5));
  CHECK(beta_on_left(name, 5, {0, 0.1, 0.5}) == Approx(5.508065).margin(2e-4 * 5));
  CHECK(beta_on_left(name, 5, {0, 0.05, 0.05}) == Approx(6.564914).margin(2e-4 * 5));
}

TEST_CASE("Beta has its closed forms on a flat boundary", "[boundary]") {
  CHECK(beta_on_left("interval:4", 40, {0, 0, 0}) == Approx(2 * 40 / 3.0).epsilon(1e-5));
  CHECK(beta_on_left("square:5", 40, {0, 0.5, 0}) == Approx(pi * 40 / 4).epsilon(2e-4));
  CHECK(beta_on_left("cube:5", 40, {0, 0.45, 0.5}) == Approx(40).epsilon(2e-4));
}

TEST_CASE("Clustering costs less than 1e-3 kappa, with holes, thin parts and anisotropy",
          "[boundary]") {
  const std::string name = GENERATE("square:48", "cube:12");
  const double kappa = GENERATE(0.3, 4.0, 30.0);
  const Tensor theta =
      GENERATE(true, false) ? identity_tensor : Tensor{{{3, 1, 0}, {1, 0.6, 0}, {0, 0, 1}}};
  CAPTURE(name, kappa);
  const auto keep = [](const Point& at) {
    return std::abs(at[0] - 0.5) > 0.34 || (at[1] < 0.17) ||
           (at[1] > 8.0 / 12 && at[1] < (at[2] > 0 ? 9.0 / 12 : 0.69));
  };
  const auto bend = [](const Point& at) {
    return wobble(at) +
           Point{0.15 * std::sin(pi * at[1]), 0.2 * at[0] * at[0] + 0.1 * at[2] * at[2], 0};
  };
  const Mesh mesh(carved(name, keep, bend));
  const Coefficients coefficients{PerCell<double>(kappa), PerCell<Tensor>(theta)};
  const std::vector<BoundaryFacet> facets = boundary_facets(mesh);
  const FacetTree tree(all_facets(mesh));
  const RadialKernel kernel(mesh.dimension, 1, false);
  std::vector<double> direct;
  std::vector<double> clustered = beta_by_boundary_integrals(mesh, facets, coefficients, 1);
  for (const BoundaryFacet& facet : facets) {
    if (mesh.dimension == 3 && direct.size() % 7 != 0) {
      direct.push_back(clustered[direct.size()]);
      continue;
    }
    const auto sum =
        tree.integrate(kernel, {mesh.simplex(facet.corners), facet.normal}, {kappa, theta}, 1e-9);
    direct.push_back(std::max(0.0, sum.flux / (2 * sum.volume)));
  }
  CHECK(largest_difference(clustered, direct) / kappa < 1e-3);
}

TEST_CASE("The paper's volume quadratures converge to the boundary integrals", "[boundary]") {
  const auto [shape, coarse] =
      GENERATE(table<std::string, int>({{"interval:", 30}, {"square:", 24}, {"cube:", 3}}));
  const Tensor theta =
      shape == "square:" ? Tensor{{{1.5, 0.4, 0}, {0.4, 1, 0}, {0, 0, 1}}} : identity_tensor;
  const Coefficients coefficients{PerCell<double>(3.0), PerCell<Tensor>(theta)};
  std::vector<std::array<double, 2>> errors;
  for (const int divisions : {coarse, 4 * coarse}) {
    const auto keep = [](const Point& at) {
      return std::abs(at[0] - 0.5) > 1.0 / 6 || at[1] > 2.0 / 3 || (at[1] > 0 && at[1] < 1.0 / 3);
    };
    const Mesh mesh(
        carved(shape + std::to_string(divisions), keep, [](const Point& at) { return at; }));
    const std::vector<BoundaryFacet> facets = boundary_facets(mesh);
    const double nu = 2 - mesh.dimension / 2.0;
    const std::vector<double> exact = beta_by_boundary_integrals(mesh, facets, coefficients, nu);
    const auto mean_error = [&](const std::vector<double>& beta) {
      std::array<double, 2> sums{};
      for (std::size_t i = 0; i < beta.size(); ++i)
        sums = {sums[0] + std::abs(beta[i] - exact[i]), sums[1] + exact[i]};
      reduce_each(mesh.comm(), sums, MPI_SUM);
      return sums[0] / sums[1];
    };
    errors.push_back({mean_error(beta_by_cell_centres(mesh, facets, coefficients, nu)),
                      mean_error(beta_by_radial_elements(mesh, facets, coefficients, 2))});
  }
  CAPTURE(shape, errors);
  for (const int method : {0, 1}) CHECK(errors[1][method] < errors[0][method] / 2);
}
