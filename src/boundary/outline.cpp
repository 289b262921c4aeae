#include "boundary/outline.hpp"

#include <map>

#include "mesh/file_order.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

Metric typical_metric(const std::vector<OutlineFacet>& facets) {
  // theta / kappa^2 is the square of a length in each direction. Take its mean shape, at the
  // size of the largest.
  Tensor mean{};
  for (const OutlineFacet& facet : facets) {
    for (int i = 0; i < 3; ++i) mean[i] = mean[i] + 1.0 / count_of(facets) * facet.theta[i];
  }
  const double dimension = facets.front().simplex.corner_count();
  double kappa = Box::far;
  for (const OutlineFacet& facet : facets) {
    const double bulk = std::pow(determinant(facet.theta) / determinant(mean), 0.5 / dimension);
    kappa = std::min(kappa, facet.kappa / bulk);
  }
  return {kappa, mean};
}

}  // namespace

std::vector<OutlineFacet> gather_outline(const Mesh& mesh, const Coefficients& coefficients) {
  const std::vector<BoundaryFacet> facets = boundary_facets(mesh);
  std::vector<OutlineFacet> records;
  for (const BoundaryFacet& facet : facets) {
    Corners corners = facet.corners;
    std::stable_sort(
        corners.begin(), corners.begin() + mesh.dimension,
        [&](PetscInt a, PetscInt b) { return mesh.names[a].order < mesh.names[b].order; });
    const Simplex cell = mesh.simplex(mesh.cells[facet.cell]);
    records.push_back({mesh.simplex(corners), renumbered(corners, mesh.global_indices()),
                       cell.centroid(), cell.size(), coefficients.kappa[facet.cell],
                       coefficients.theta[facet.cell]});
  }
  records = FileOrder(mesh, facets).gather(records);
  broadcast_range(mesh.comm(), records);
  return records;
}

Outline::Outline(const std::vector<OutlineFacet>& facets, ThinParts thin)
    : origin(facets.front().simplex.corners[0]), thin_parts(thin) {
  const Metric metric = typical_metric(facets);
  unstretch = inverse(metric.stretch);
  space_dimension = facets.front().simplex.corner_count();
  dimension = space_dimension - 1;

  std::map<Point, PetscInt> index_of;
  std::map<Corners, int> uses;
  std::vector<Corners> merged;
  for (const OutlineFacet& facet : facets) {
    Corners& corners = merged.emplace_back(no_corners);
    for (int i = 0; i < corners_per_cell(); ++i) {
      const Point& point = facet.simplex.corners[i];
      const auto [entry, is_new] = index_of.emplace(point, count_of(points));
      corners[i] = entry->second;
      if (!is_new) continue;
      points.push_back(metric.stretch * (point - origin));
      originals.push_back(point);
      indices.push_back(facet.indices[i]);
    }
    ++uses[sorted(corners)];
  }

  // Around each corner of a sliver, cells as small as its area suggests would be thousands. A few
  // slivers do no harm, but the rim of a thin layer is made of them.
  constexpr std::ptrdiff_t harmless_slivers = 50;
  const auto is_sliver = [&](const Corners& corners) {
    return dimension == 2 && simplex(corners).longest_edge() > 5 * simplex(corners).size();
  };
  const bool is_layer = thin == ThinParts::allowed_for &&
                        std::count_if(merged.begin(), merged.end(), is_sliver) > harmless_slivers;

  spacings.assign(points.size(), 0);
  std::vector<int> facets_at(points.size(), 0);
  for (std::size_t facet = 0; facet < facets.size(); ++facet) {
    const Corners& corners = merged[facet];
    double size =
        dimension > 0 ? simplex(corners).size() : facets[facet].size * metric.stretch[0][0];
    if (is_layer) size = std::max(size, simplex(corners).longest_edge() / 2);
    for (int i = 0; i < corners_per_cell(); ++i) {
      spacings[corners[i]] += (size - spacings[corners[i]]) / ++facets_at[corners[i]];
    }
    if (uses[sorted(corners)] > 1) continue;
    cells.push_back(corners);
    insides.push_back(metric.stretch * (facets[facet].inside - origin));
  }
}

}  // namespace whittle
