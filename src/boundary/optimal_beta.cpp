#include "boundary/optimal_beta.hpp"

#include "boundary/placed_boundary.hpp"
#include "mesh/periodic.hpp"

namespace whittle {
namespace {

/// Collective. For the targets, of those that the tree sent here, that have an opening.
void integrate_at(const FacetTree& tree, const RadialKernel& kernel,
                  const std::vector<Target>& targets, std::vector<BoundaryIntegrals>& sums) {
  std::vector<std::size_t> places;
  std::vector<Target> wanted;
  for (const std::vector<std::size_t>& branch : tree.own_branches()) {
    for (const std::size_t place : branch) {
      if (targets[place].opening == 0) continue;
      places.push_back(place);
      wanted.push_back(targets[place]);
    }
  }
  const std::vector<Interest> interests = interests_of(tree, targets, kernel.dimension);
  const std::vector<BoundaryIntegrals> found = integrate(tree.opened_by(interests), kernel, wanted);
  for (std::size_t i = 0; i < places.size(); ++i) sums[places[i]] = found[i];
}

std::vector<double> beta_at(const FacetTree& tree, const RadialKernel& kernel,
                            std::vector<Target> targets) {
  constexpr double least_opening = 0.0203;
  std::vector<BoundaryIntegrals> sums(targets.size());
  const auto volume_at = [&](std::size_t i) {
    const Metric& metric = targets[i].metric;
    const double jacobian =
        std::pow(metric.kappa, kernel.dimension) / std::sqrt(determinant(metric.theta));
    const double volume = sums[i].volume + kernel.missing_volume / jacobian;
    return std::pair(volume, volume * jacobian / kernel.half_space_volume);
  };
  integrate_at(tree, kernel, targets, sums);
  // In a thin part of the domain both integrals are small differences of large terms.
  for (std::size_t i = 0; i < targets.size(); ++i) {
    double& opening = targets[i].opening;
    const double fullness = std::max(volume_at(i).second, 0.0);
    opening = opening > 0 && fullness < 0.3
                  ? std::max(opening * std::sqrt(2 * fullness), least_opening)
                  : 0;
  }
  integrate_at(tree, kernel, targets, sums);

  std::vector<double> beta(targets.size());
  for (std::size_t i = 0; i < beta.size(); ++i) {
    const double volume = volume_at(i).first;
    beta[i] = volume > 0 ? std::max(0.0, sums[i].flux / (2 * volume)) : 0;
  }
  return beta;
}

}  // namespace

std::vector<double> beta_by_boundary_integrals(const Mesh& mesh,
                                               const std::vector<BoundaryFacet>& facets,
                                               const Coefficients& coefficients, double nu) {
  // Not round numbers, so that no cluster of a grid is exactly on the threshold.
  const double opening = mesh.dimension == 3 ? 0.2531 : 0.1519;
  auto [sources, targets] = place_boundary(mesh, facets, coefficients, opening);
  add_periodic_images(mesh, targets, sources);
  targets.resize(sources.size());

  // The targets follow their facets, since a rank in the middle of the mesh has none of its own.
  const FacetTree tree(mesh.comm(), sources);
  const RadialKernel kernel(mesh.dimension, nu,
                            is_periodic(mesh) || mesh.dimension < mesh.space_dimension);
  std::vector<double> beta =
      tree.exchange().reply(beta_at(tree, kernel, tree.exchange().send(targets)));
  beta.resize(facets.size());
  return beta;
}

}  // namespace whittle
