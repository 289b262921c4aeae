#include "boundary/thin_limit.hpp"

#include "boundary/surroundings.hpp"
#include "boundary/thickness.hpp"

namespace whittle {
namespace {

// The constants were fitted to the Matern correlation on strips, slabs and rods, flat and curved.
// docs/mathematics.md gives the reason for each factor.

/// In units of kappa.
double limit_for(const Thickness& thickness, const Surroundings& around, double nu, int dimension) {
  const double range = std::sqrt(8 * nu);
  const double layer = 0.2 * (1 + 1 / (nu * nu)) * thickness.depth;
  const double bowing = 1 + 5 * thickness.depth / range;
  const double confinement = std::pow(1.04 / (std::min(around.spread, 1.0) + 0.04), 1.15);
  const double bulge = std::pow(std::min(thickness.depth / around.depth, 1.5), 2);
  const double end = thickness.rim * std::pow(std::clamp(around.setback / 0.8, 0.0, 1.0), 2);
  const double limit = layer * bowing * confinement * bulge + end;
  return dimension == 3 ? std::min(limit, 0.82) : limit;
}

}  // namespace

std::vector<double> limited_where_thin(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                       const Coefficients& coefficients, double nu,
                                       std::vector<double> beta) {
  constexpr double opening = 0.4013;
  if (mesh.dimension == 1) return beta;
  const double range = std::sqrt(8 * nu);
  PlacedBoundary boundary = place_boundary(mesh, facets, coefficients, opening);
  const std::vector<Thickness> thicknesses =
      measure_thickness(mesh, boundary, (mesh.dimension == 2 ? 0.9 : 1.25) * range);
  const auto is_thin = [](const Thickness& thickness) { return thickness.thinness > 0; };
  if (!any_rank(mesh.comm(), std::any_of(thicknesses.begin(), thicknesses.end(), is_thin)))
    return beta;

  for (std::size_t i = 0; i < facets.size(); ++i) {
    // Without kappa, so that a range that varies does not pass for a thickness that does.
    boundary.sources[i].depth = thicknesses[i].depth / boundary.targets[i].metric.kappa;
    if (!is_thin(thicknesses[i])) boundary.targets[i].opening = 0;
  }
  std::vector<Surroundings> surroundings = average_surroundings(mesh, boundary, range / 5);
  for (std::size_t i = 0; i < facets.size(); ++i) {
    if (!is_thin(thicknesses[i])) continue;
    const Metric& metric = boundary.targets[i].metric;
    surroundings[i].depth *= metric.kappa;
    const double limit = metric.unit_beta(facets[i].normal) *
                         limit_for(thicknesses[i], surroundings[i], nu, mesh.dimension);
    const double share = thicknesses[i].thinness;
    if (limit < beta[i]) beta[i] = share * limit + (1 - share) * beta[i];
  }
  return beta;
}

}  // namespace whittle
