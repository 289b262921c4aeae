#include "boundary/optimal_beta.hpp"

#include "boundary/facet_tree.hpp"
#include "mesh/periodic.hpp"

namespace whittle {
namespace {

double beta_at(const FacetTree& tree, const RadialKernel& kernel, const BetaTarget& target) {
  // Not round numbers, so that no cluster of a grid is exactly on the threshold.
  const double usual_opening = kernel.dimension == 3 ? 0.2531 : 0.1519;
  constexpr double least_opening = 0.0203;

  const Metric& metric = target.metric;
  const double jacobian =
      std::pow(metric.kappa, kernel.dimension) / std::sqrt(determinant(metric.theta));
  const auto integrate = [&](double opening) {
    BoundaryIntegrals sum =
        tree.integrate(kernel, {target.simplex, target.normal}, metric, opening);
    sum.volume += kernel.missing_volume / jacobian;
    return sum;
  };
  BoundaryIntegrals sum = integrate(usual_opening);
  // In a thin part of the domain both integrals are small differences of large terms.
  const double fullness = sum.volume * jacobian / kernel.half_space_volume;
  if (fullness < 0.3) {
    sum =
        integrate(std::max(usual_opening * std::sqrt(2 * std::max(fullness, 0.0)), least_opening));
  }
  return sum.volume > 0 ? std::max(0.0, sum.flux / (2 * sum.volume)) : 0;
}

/// Repeats the boundary along each period, as far as it matters or is affordable.
void add_images(const std::vector<Point>& periods, const std::vector<BetaTarget>& targets,
                std::vector<PlacedFacet>& sources) {
  constexpr double reach = 5;
  for (const Point& period : periods) {
    double shortest = Box::far;
    for (const BetaTarget& target : targets)
      shortest = std::min(shortest, norm(target.metric.stretch * period));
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

}  // namespace

std::vector<BetaTarget> gather_targets(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                       const Coefficients& coefficients) {
  std::vector<BetaTarget> targets;
  for (const BoundaryFacet& facet : facets) {
    Simplex simplex = mesh.simplex(facet.corners);
    for (Point& corner : simplex.corners) corner = corner - mesh.box().low;
    targets.push_back({simplex, facet.normal, Metric(coefficients, facet.cell)});
  }
  return gather_to_all(mesh.comm(), targets);
}

std::vector<double> own_sums(MPI_Comm comm, std::vector<double> values, std::size_t own_count) {
  reduce_each(comm, values, MPI_SUM);
  const double* first = values.data() + sum_before(comm, static_cast<std::int64_t>(own_count));
  return {first, first + own_count};
}

std::vector<double> beta_by_boundary_integrals(const Mesh& mesh,
                                               const std::vector<BoundaryFacet>& facets,
                                               const Coefficients& coefficients, double nu) {
  const std::vector<BetaTarget> targets = gather_targets(mesh, facets, coefficients);
  std::vector<PlacedFacet> sources(targets.size());
  for (std::size_t i = 0; i < targets.size(); ++i)
    sources[i] = {targets[i].simplex, targets[i].normal};
  const bool periodic = is_periodic(mesh);
  if (periodic) add_images(periods_of(mesh), targets, sources);
  const FacetTree tree(std::move(sources));
  const RadialKernel kernel(mesh.dimension, nu, periodic || mesh.dimension < mesh.space_dimension);

  // Equal shares, since a rank in the middle of the mesh has no facets of its own.
  const int rank = rank_of(mesh.comm());
  const int size = size_of(mesh.comm());
  std::vector<double> beta(targets.size(), 0.0);
  const std::size_t last = share_start(targets.size(), rank + 1, size);
  for (std::size_t i = share_start(targets.size(), rank, size); i < last; ++i) {
    beta[i] = beta_at(tree, kernel, targets[i]);
  }
  return own_sums(mesh.comm(), std::move(beta), facets.size());
}

}  // namespace whittle
