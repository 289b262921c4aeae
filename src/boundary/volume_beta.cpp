#include "boundary/volume_beta.hpp"

#include "boundary/radial_elements.hpp"
#include "boundary/radial_kernel.hpp"

namespace whittle {
namespace {

constexpr double cutoff = 14;  // In units of 1 / kappa.

struct QuadraturePoint {
  Point position;
  double weight;
};

/// One point in each cell, or the rule of degree 2 with one point towards each corner.
std::vector<QuadraturePoint> quadrature(const Mesh& mesh, bool second_degree) {
  const int count = second_degree ? mesh.corners_per_cell() : 1;
  const double spread = second_degree ? 1 / std::sqrt(mesh.dimension + 2.0) : 0;
  std::vector<QuadraturePoint> points;
  for (const Corners& cell : mesh.cells) {
    const Simplex simplex = mesh.simplex(cell);
    const Point centre = simplex.centroid();
    for (int i = 0; i < count; ++i) {
      points.push_back({centre - mesh.box().low + spread * (simplex.corners[i] - centre),
                        simplex.measure() / count});
    }
  }
  return points;
}

struct Place {
  Point centroid;
  Point normal;
  Metric metric;
};

/// `integrand` gives F and dF/dq from the squared distance q. Every rank's cells count for every
/// facet, so the ranks' facets take turns.
template <class Integrand>
std::vector<double> integrate(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                              const Coefficients& coefficients, bool second_degree,
                              const Integrand& integrand) {
  const std::vector<QuadraturePoint> points = quadrature(mesh, second_degree);
  std::vector<double> beta;
  for (int turn = 0; turn < size_of(mesh.comm()); ++turn) {
    const bool own_turn = turn == rank_of(mesh.comm());
    std::vector<Place> places;
    for (std::size_t i = 0; own_turn && i < facets.size(); ++i) {
      places.push_back({mesh.simplex(facets[i].corners).centroid() - mesh.box().low,
                        facets[i].normal, Metric(coefficients, facets[i].cell)});
    }
    broadcast_range(mesh.comm(), places, turn);
    std::vector<double> fluxes;
    std::vector<double> volumes;
    for (const auto& [origin, normal, metric] : places) {
      double flux = 0;
      double volume = 0;
      for (const auto& [position, weight] : points) {
        const Point stretched = metric.stretch * (position - origin);
        const double squared = dot(stretched, stretched);
        if (squared > cutoff * cutoff) continue;
        const Jet jet = integrand(squared);
        flux += weight * 2 * jet.first * dot(position - origin, normal);
        volume += weight * jet.value;
      }
      fluxes.push_back(metric.kappa * metric.kappa * flux);
      volumes.push_back(volume);
    }
    reduce_each(mesh.comm(), fluxes, MPI_SUM);
    reduce_each(mesh.comm(), volumes, MPI_SUM);
    for (std::size_t i = 0; own_turn && i < facets.size(); ++i)
      beta.push_back(volumes[i] > 0 ? std::max(0.0, fluxes[i] / (2 * volumes[i])) : 0);
  }
  return beta;
}

/// The mean side of the boxes that the cells at the boundary would fill, in units of 1 / kappa.
double boundary_cell_size(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                          const Coefficients& coefficients) {
  std::array<double, 2> sum_and_count{0, static_cast<double>(facets.size())};
  for (const BoundaryFacet& facet : facets) {
    const Metric metric(coefficients, facet.cell);
    sum_and_count[0] += metric.stretched(mesh.simplex(mesh.cells[facet.cell])).size();
  }
  reduce_each(mesh.comm(), sum_and_count, MPI_SUM);
  return sum_and_count[1] > 0 ? sum_and_count[0] / sum_and_count[1] : 1;
}

}  // namespace

std::vector<double> beta_by_cell_centres(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                         const Coefficients& coefficients, double nu) {
  const RadialTable product = greens_product(mesh.dimension, nu);
  return integrate(mesh, facets, coefficients, false,
                   [&](double squared) { return product.jet(squared); });
}

std::vector<double> beta_by_radial_elements(const Mesh& mesh,
                                            const std::vector<BoundaryFacet>& facets,
                                            const Coefficients& coefficients, int exponent) {
  const RadialElements elements(mesh.dimension, boundary_cell_size(mesh, facets, coefficients),
                                cutoff);
  const std::vector<double> first = elements.greens_function(1);
  const std::vector<double> last = elements.greens_function(exponent);
  return integrate(mesh, facets, coefficients, true, [&](double squared) {
    const double z = std::sqrt(squared);
    const auto [a, a_slope] = elements.evaluate(first, z);
    const auto [b, b_slope] = elements.evaluate(last, z);
    return Jet{a * b, (a_slope * b + a * b_slope) / (2 * z), 0};
  });
}

}  // namespace whittle
