#include "boundary/near_field.hpp"

namespace whittle {
namespace {

// Gauss and Legendre's rule on (0, 1).
constexpr std::array<double, 4> nodes{0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                      0.9305681557970263};
constexpr std::array<double, 4> weights{0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                        0.1739274225687269};

/// Integrates along a segment, calling `add(squared distance from the origin, weight)`. The
/// substitution s = c sinh(u) about the nearest point of the line makes the integrands smooth.
template <class Add>
void along_segment(const Point& from, const Point& to, const Add& add) {
  constexpr double longest_panel = 1.25;
  constexpr double negligible = 1e-7;

  const double length = norm(to - from);
  const Point direction = (1 / length) * (to - from);
  const double start = dot(from, direction);
  const double gap = norm(from - start * direction);
  const double scale = std::max(gap, negligible * std::min(length, 1.0));
  const double first = std::asinh(start / scale);
  const double span = std::asinh((start + length) / scale) - first;
  const int panels = 1 + static_cast<int>(span / longest_panel);
  const double width = span / panels;
  for (int panel = 0; panel < panels; ++panel) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const double growth = std::exp(first + width * (panel + nodes[i]));
      const double along = scale * (growth - 1 / growth) / 2;
      add(gap * gap + along * along, width * weights[i] * scale * (growth + 1 / growth) / 2);
    }
  }
}

KernelMeans over_segment(const RadialKernel& kernel, const Simplex& segment) {
  const double length = segment.measure();
  KernelMeans means;
  // A target's own facet, which would take the most points, is in a table.
  if (norm(segment.centroid()) < 1e-10 * length)
    return {2 * kernel.product_on_line.at(length / 2) / length, 0};
  const auto add = [&](double squared, double weight) {
    const RadialTable::Place place(squared);
    means.product += weight / length * kernel.product(place);
    means.volume += weight / length * kernel.volume(place);
  };
  const Point& from = segment.corners[0];
  if (length < 0.95 * std::min(norm(segment.centroid()), 1.0)) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Point point = from + nodes[i] * (segment.corners[1] - from);
      add(dot(point, point), length * weights[i]);
    }
  } else {
    along_segment(from, segment.corners[1], add);
  }
  return means;
}

/// Dunavant's rule of degree 4.
KernelMeans over_distant_triangle(const RadialKernel& kernel, const Simplex& triangle) {
  constexpr std::array<std::pair<double, double>, 2> orbits{
      {{-0.337845472747895, 0.223381589678011}, {0.725271359470687, 0.109951743655322}}};
  const Point centre = triangle.centroid();
  KernelMeans means;
  for (const auto& [reach, weight] : orbits) {
    for (int corner = 0; corner < 3; ++corner) {
      const Point point = centre + reach * (triangle.corners[corner] - centre);
      const RadialTable::Place place(dot(point, point));
      means.product += weight * kernel.product(place);
      means.volume += weight * kernel.volume(place);
    }
  }
  return means;
}

// In polar coordinates about the origin's foot in the plane, the radial integral is in a table and
// the angular one runs along the edges.
KernelMeans over_triangle(const RadialKernel& kernel, const Simplex& triangle) {
  const std::array<Point, 4>& at = triangle.corners;
  const Point doubled_area = cross(at[1] - at[0], at[2] - at[0]);
  const Point normal = unit(doubled_area);
  const double height = dot(at[0], normal);
  const RadialTable::Place foot(height * height);
  const KernelMeans at_foot{kernel.product_in_plane(foot), kernel.volume_in_plane(foot)};

  KernelMeans means;
  for (int edge = 0; edge < 3; ++edge) {
    const Point& from = at[edge];
    const Point& to = at[(edge + 1) % 3];
    const double offset = dot(cross(from, unit(to - from)), normal);
    if (std::abs(offset) < 1e-7 * norm(from)) continue;
    const double factor = 2 * offset / norm(doubled_area);
    along_segment(from, to, [&](double squared, double weight) {
      const RadialTable::Place place(squared);
      const double angle = factor * weight / (squared - height * height);
      means.product += angle * (kernel.product_in_plane(place) - at_foot.product);
      means.volume += angle * (kernel.volume_in_plane(place) - at_foot.volume);
    });
  }
  return means;
}

}  // namespace

KernelMeans means_over_facet(const RadialKernel& kernel, const Simplex& facet) {
  if (facet.dimension == 2) {
    const bool distant = facet.longest_edge() < 0.6 * std::min(norm(facet.centroid()), 1.0);
    return distant ? over_distant_triangle(kernel, facet) : over_triangle(kernel, facet);
  }
  if (facet.dimension == 1) return over_segment(kernel, facet);
  const RadialTable::Place place(dot(facet.corners[0], facet.corners[0]));
  return {kernel.product(place), kernel.volume(place)};
}

}  // namespace whittle
