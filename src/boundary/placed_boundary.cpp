#include "boundary/placed_boundary.hpp"

#include "mesh/periodic.hpp"

namespace whittle {

PlacedBoundary place_boundary(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                              const Coefficients& coefficients, double opening) {
  PlacedBoundary placed;
  for (const BoundaryFacet& facet : facets) {
    Simplex simplex = mesh.simplex(facet.corners);
    for (Point& corner : simplex.corners) corner = corner - mesh.box().low;
    placed.sources.push_back({simplex, facet.normal});
    placed.targets.push_back(
        {simplex.centroid(), facet.normal, Metric(coefficients, facet.cell), opening});
  }
  return placed;
}

void add_periodic_images(const Mesh& mesh, const std::vector<Target>& targets,
                         std::vector<PlacedFacet>& sources) {
  constexpr double reach = 5;
  if (!is_periodic(mesh)) return;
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

}  // namespace whittle
