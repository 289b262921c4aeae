#include "boundary/thickness.hpp"

#include "boundary/rays.hpp"

namespace whittle {
namespace {

/// Van der Corput's sequence, which fills (0, 1) evenly at every power of two.
double radical_inverse(int index) {
  double value = 0;
  for (double digit = 0.5; index > 0; index /= 2, digit /= 2) value += (index % 2) * digit;
  return value;
}

/// Spread evenly over a half circle or a hemisphere about the first axis.
std::vector<Point> fan_directions(int dimension) {
  const int count = dimension == 2 ? 32 : 64;
  const double golden_angle = pi * (3 - std::sqrt(5.0));
  std::vector<Point> directions;
  for (int i = 0; i < count; ++i) {
    const double share = radical_inverse(i) + 0.5 / count;
    const double radius = std::sqrt(share * (2 - share));
    directions.push_back(dimension == 2 ? Point{std::sin(pi * share), std::cos(pi * share), 0}
                                        : Point{1 - share, radius * std::cos(i * golden_angle),
                                                radius * std::sin(i * golden_angle)});
  }
  return directions;
}

double longest_diagonal(const Box& box, const Metric& metric) {
  const auto [x, y, z] = box.extent();
  double longest = 0;
  for (const Point& diagonal : {Point{x, y, z}, {-x, y, z}, {x, -y, z}, {x, y, -z}})
    longest = std::max(longest, norm(metric.stretch * diagonal));
  return longest;
}

/// Orthonormal in the stretched coordinates: inwards, and then along the facet. They do not depend
/// on the order of its corners.
Tensor axes_of(const PlacedFacet& facet, const Metric& metric) {
  constexpr Point oblique{0.7390851, 0.5671433, 0.3634702};
  const std::array<Point, 4> corners = metric.stretched(facet.simplex).corners;
  const Point edge = corners[1] - corners[0];
  const Point outward = metric.stretch * facet.normal;
  if (facet.simplex.dimension == 1) {
    const Point along = dot(edge, oblique) > 0 ? unit(edge) : -1 * unit(edge);
    return {unit(dot(outward, along) * along - outward), along, Point{}};
  }
  const Point across = unit(cross(edge, corners[2] - corners[0]));
  const Point inward = dot(across, outward) < 0 ? across : -1 * across;
  const Point along = unit(cross(inward, oblique));
  return {inward, along, cross(inward, along)};
}

/// What one facet sees of the domain.
class View {
 public:
  View(const PlacedFacet& facet, const Target& target, double wide)
      : target_(target), wide_(wide), start_(1e-6 * facet.simplex.size()), walls_{facet.normal} {
    const Tensor unstretch = inverse(target.metric.stretch);
    const Tensor axes = axes_of(facet, target.metric);
    to_mesh_ = transpose({unstretch * axes[0], unstretch * axes[1], unstretch * axes[2]});
    plane_normal_ = cross(unstretch * axes[0], unstretch * axes[1]);
  }

  Ray ray_towards(const Point& direction) const {
    // Far enough to see a corner of 30 degrees open out.
    const Point reach = 3 * wide_ * (to_mesh_ * direction);
    return {target_.point, unit(reach), cross(plane_normal_, reach), start_, norm(reach)};
  }

  void add(const Ray& ray, const RayExit& exit) {
    ends_.push_back(exit.distance * ray.direction);
    if (exit.distance < ray.length) walls_.push_back(exit.normal);
  }

  Thickness thickness() const {
    constexpr double narrow_share = 0.8;
    double depth = 0;
    for (const Point& end : ends_) depth -= dot(end, target_.normal);
    double width = Box::far;
    for (const Point& wall : walls_) width = std::min(width, width_along(wall));
    const double ramp = std::clamp((1 - width / wide_) / (1 - narrow_share), 0.0, 1.0);
    double facing = 0;
    for (const Point& wall : walls_) facing += std::max(0.0, 1 - 4 * (1 + cosine_with(wall)));
    const auto count = static_cast<double>(ends_.size());
    return {depth * stretch_along(target_.normal) / count, ramp * ramp * (3 - 2 * ramp),
            std::max(0.0, 1 - 8 * facing / count)};
  }

 private:
  /// The stretched distance between two planes with this normal that are 1 apart.
  double stretch_along(const Point& normal) const {
    const Metric& metric = target_.metric;
    return metric.kappa * metric.kappa / metric.unit_beta(normal);
  }

  /// Of the stretched angle between the target's normal and another.
  double cosine_with(const Point& normal) const {
    const Tensor& theta = target_.metric.theta;
    const Point conormal = theta * target_.normal;
    return dot(conormal, normal) /
           std::sqrt(dot(conormal, target_.normal) * dot(normal, theta * normal));
  }

  double width_along(const Point& normal) const {
    double low = 0;
    double high = 0;
    for (const Point& end : ends_) {
      low = std::min(low, dot(end, normal));
      high = std::max(high, dot(end, normal));
    }
    return (high - low) * stretch_along(normal);
  }

  const Target& target_;
  double wide_;
  double start_;
  Tensor to_mesh_{};
  Point plane_normal_{};
  std::vector<Point> ends_;   ///< Of the rays, from the target.
  std::vector<Point> walls_;  ///< The normals of the facets in view.
};

/// Collective. The fans double until they are whole. Most that are not thin show it at once.
std::vector<Thickness> look_around(const RayCaster& caster, int dimension,
                                   std::vector<View> views) {
  const std::vector<Point> directions = fan_directions(dimension);
  std::vector<Thickness> found(views.size(), {0, 1});
  for (std::size_t first = 0, last = 4; last <= directions.size(); first = last, last *= 2) {
    std::vector<Ray> rays;
    for (std::size_t i = 0; i < views.size(); ++i) {
      for (std::size_t k = first; k < last && found[i].thinness > 0; ++k)
        rays.push_back(views[i].ray_towards(directions[k]));
    }
    const std::vector<RayExit> exits = caster.first_exits(rays);
    for (std::size_t i = 0, next = 0; i < views.size(); ++i) {
      if (found[i].thinness == 0) continue;
      for (std::size_t k = first; k < last; ++k, ++next) views[i].add(rays[next], exits[next]);
      found[i] = views[i].thickness();
    }
  }
  return found;
}

}  // namespace

std::vector<Thickness> measure_thickness(const Mesh& mesh, const PlacedBoundary& boundary,
                                         double widest) {
  constexpr std::size_t batch = 2048;
  std::vector<PlacedFacet> sources = boundary.sources;
  add_periodic_images(mesh, boundary.targets, sources);
  const RayCaster caster(mesh.comm(), sources, mesh.dimension < mesh.space_dimension);

  const std::size_t count = boundary.targets.size();
  std::vector<Thickness> thicknesses;
  while (any_rank(mesh.comm(), thicknesses.size() < count)) {
    std::vector<View> views;
    for (std::size_t i = thicknesses.size(); i < count && views.size() < batch; ++i) {
      const Target& target = boundary.targets[i];
      views.emplace_back(sources[i], target,
                         std::min(widest, longest_diagonal(mesh.box(), target.metric) / 6));
    }
    const std::vector<Thickness> found = look_around(caster, mesh.dimension, std::move(views));
    thicknesses.insert(thicknesses.end(), found.begin(), found.end());
  }
  return thicknesses;
}

}  // namespace whittle
