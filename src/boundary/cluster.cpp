#include "boundary/cluster.hpp"

namespace whittle {
namespace {

void add_moments(double factor, const ClusterMoments& term, ClusterMoments& sum) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

void add_square(double factor, const Point& arm, ClusterMoments& sum) {
  const auto [x, y, z] = arm;
  add_moments(factor, {0, 0, 0, 0, x * x, y * y, z * z, x * y, x * z, y * z}, sum);
}

/// Just off the middle, so that on a grid no centroid lies where rounding would pick its side.
double cut_of(const Box& box, int axis) {
  return box.low[axis] + 0.5013717 * (box.high[axis] - box.low[axis]);
}

}  // namespace

void Census::add(const PlacedFacet& facet) {
  const Point centroid = facet.simplex.centroid();
  const double size = facet.simplex.measure();
  merge({1, size, size * centroid, {centroid, centroid}});
}

void Census::merge(const Census& other) {
  if (other.count == 0) return;
  count += other.count;
  measure += other.measure;
  moment = moment + other.moment;
  centroids.include(other.centroids.low);
  centroids.include(other.centroids.high);
}

bool Census::can_be_halved() const {
  const int axis = centroids.longest_axis();
  return cut_of(centroids, axis) > centroids.low[axis];
}

bool Census::in_lower_half(const PlacedFacet& facet) const {
  const int axis = centroids.longest_axis();
  return facet.simplex.centroid()[axis] < cut_of(centroids, axis);
}

void Cluster::add(const PlacedFacet& facet) {
  const Simplex& simplex = facet.simplex;
  const int corners = simplex.corner_count();
  const Point offset = simplex.centroid() - centre;
  ClusterMoments mean{1, offset[0], offset[1], offset[2]};
  add_square(1, offset, mean);
  for (int corner = 0; corner < corners; ++corner) {
    const Point arm = simplex.corners[corner] - centre;
    radius = std::max(radius, norm(arm));
    add_square(1.0 / (corners * (corners + 1)), arm - offset, mean);
  }
  const double size = simplex.measure();
  for (int i = 0; i < 3; ++i) add_moments(size * facet.normal[i], mean, normal[i]);
  add_moments(size * dot(offset, facet.normal), mean, outward);
  depth += size / measure * facet.depth;
}

void Cluster::merge(const Cluster& other) {
  radius = std::max(radius, other.radius);
  for (int i = 0; i < 3; ++i) add_moments(1, other.normal[i], normal[i]);
  add_moments(1, other.outward, outward);
  depth += other.depth;
}

void Cluster::allow_for_bending() {
  const double flatness = norm({normal[0][0], normal[1][0], normal[2][0]}) / measure;
  radius *= 1 + std::min(1.3, 8 * (1 - flatness));
}

}  // namespace whittle
