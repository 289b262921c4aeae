#include "boundary/optimal_beta.hpp"

#include "boundary/treecode.hpp"
#include "mesh/periodic.hpp"

namespace whittle {
namespace {

/// Repeats the boundary along each period, as far as it matters or is affordable.
void add_images(const Mesh& mesh, const std::vector<Target>& targets,
                std::vector<PlacedFacet>& sources) {
  constexpr double reach = 5;
  const std::vector<Point> periods = periods_of(mesh);
  for (const Point& period : periods) {
    double shortest = Box::far;
    for (const Target& target : targets)
      shortest = std::min(shortest, norm(target.metric.stretch * period));
    shortest = reduce(mesh.comm(), shortest, MPI_MIN);
    const auto repeats =
        static_cast<int>(std::min(std::ceil(reach / shortest), periods.size() == 1 ? 20.0 : 4.0));
    const std::size_t count = sources.size();
    for (int repeat = -repeats; repeat <= repeats; ++repeat) {
      for (std::size_t i = 0; i < count && repeat != 0; ++i) {
        for (Point& corner : sources.emplace_back(PlacedFacet(sources[i])).simplex.corners)
          corner = corner + repeat * period;
      }
    }
  }
}

/// Collective. For the targets, of those that the tree delivered, that have an opening.
void integrate_at(const FacetTree& tree, const RadialKernel& kernel,
                  const std::vector<Target>& targets, std::vector<BoundaryIntegrals>& sums) {
  std::vector<Interest> interests;
  std::vector<std::size_t> places;
  std::vector<Target> wanted;
  for (const std::vector<std::size_t>& branch : tree.own_branches()) {
    Interest interest;
    for (const std::size_t place : branch) {
      if (targets[place].opening == 0) continue;
      places.push_back(place);
      include(wanted.emplace_back(targets[place]), kernel.dimension, interest);
    }
    if (interest.reach > 0) interests.push_back(interest);
  }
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
  std::vector<PlacedFacet> sources;
  std::vector<Target> targets;
  for (const BoundaryFacet& facet : facets) {
    Simplex simplex = mesh.simplex(facet.corners);
    for (Point& corner : simplex.corners) corner = corner - mesh.box().low;
    sources.push_back({simplex, facet.normal});
    targets.push_back(
        {simplex.centroid(), facet.normal, Metric(coefficients, facet.cell), opening});
  }
  const bool periodic = is_periodic(mesh);
  if (periodic) add_images(mesh, targets, sources);
  targets.resize(sources.size());

  // The targets follow their facets, since a rank in the middle of the mesh has none of its own.
  const FacetTree tree(mesh.comm(), sources);
  const RadialKernel kernel(mesh.dimension, nu, periodic || mesh.dimension < mesh.space_dimension);
  std::vector<double> beta =
      tree.delivery().reply(beta_at(tree, kernel, tree.delivery().send(targets)));
  beta.resize(facets.size());
  return beta;
}

}  // namespace whittle
