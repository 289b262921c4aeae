#include <catch2/catch.hpp>

#include "boundary/optimal_beta.hpp"
#include "boundary/treecode.hpp"
#include "boundary/volume_beta.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

std::vector<PlacedFacet> placed_facets(const Mesh& mesh) {
  std::vector<PlacedFacet> facets;
  for (const BoundaryFacet& facet : boundary_facets(mesh))
    facets.push_back({mesh.simplex(facet.corners), facet.normal});
  return facets;
}

/// Made on this rank alone.
std::vector<TreeNode> whole_tree(const Mesh& mesh) {
  const FacetTree tree(PETSC_COMM_SELF, gather_to_all(mesh.comm(), placed_facets(mesh)));
  return tree.opened_by({{mesh.box(), 1e100}});
}

/// At any point of the side x = 0.
double beta_on_left(const std::string& name, double kappa, const Point& point) {
  const Mesh mesh(built_in(name));
  const RadialKernel kernel(mesh.dimension, 2 - mesh.dimension / 2.0, false);
  const BoundaryIntegrals sum =
      integrate(whole_tree(mesh), kernel, {{point, {-1, 0, 0}, {kappa, identity_tensor}, 0.1}})[0];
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

TEST_CASE("Beta has the tabulated values on the unit cube", "[boundary][kernels]") {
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
  const std::vector<TreeNode> tree = whole_tree(mesh);
  const RadialKernel kernel(mesh.dimension, 1, false);
  std::vector<double> direct;
  std::vector<double> clustered = beta_by_boundary_integrals(mesh, facets, coefficients, 1);
  for (const BoundaryFacet& facet : facets) {
    if (mesh.dimension == 3 && direct.size() % 7 != 0) {
      direct.push_back(clustered[direct.size()]);
      continue;
    }
    const auto sum = integrate(
        tree, kernel,
        {{mesh.simplex(facet.corners).centroid(), facet.normal, {kappa, theta}, 1e-9}})[0];
    direct.push_back(std::max(0.0, sum.flux / (2 * sum.volume)));
  }
  CHECK(largest_difference(clustered, direct) / kappa < 1e-3);
}

TEST_CASE("A rank gets the facets near its targets, and gives the whole tree's sums",
          "[boundary][kernels]") {
  const Mesh mesh(built_in(GENERATE("square:150", "cube:24")));
  const std::vector<TreeNode> whole = whole_tree(mesh);
  const RadialKernel kernel(mesh.dimension, 1, false);
  const Metric metric(7, {{{2, 0.5, 0}, {0.5, 1, 0}, {0, 0, 1}}});
  std::vector<Target> targets;
  Interest interest;
  for (int i = 0; i < 11; ++i) {
    const Point point{0, 0.113 + 0.004 * i + 0.3 * rank_of(mesh.comm()),
                      mesh.dimension == 3 ? 0.4 : 0};
    include(targets.emplace_back(Target{point, {-1, 0, 0}, metric, 0.31}), mesh.dimension,
            interest);
  }
  const std::vector<TreeNode> part =
      FacetTree(mesh.comm(), placed_facets(mesh)).opened_by({interest});
  CHECK(part.size() < whole.size() / 3);
  const std::vector<BoundaryIntegrals> together = integrate(part, kernel, targets);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const BoundaryIntegrals alone = integrate(whole, kernel, {targets[i]})[0];
    CHECK(together[i].flux == Approx(alone.flux).epsilon(1e-11));
    CHECK(together[i].volume == Approx(alone.volume).epsilon(1e-11));
  }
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
