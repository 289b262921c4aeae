#include "boundary/rays.hpp"

#include <utility>

namespace whittle {
namespace {

constexpr double missed = Box::far;

/// Facets overlap by this share of their size, so that no ray slips between two.
constexpr double overlap = 1e-7;

double distance_to_segment(const Ray& ray, double slope, const Simplex& segment) {
  const Point from = segment.corners[0] - ray.origin;
  const Point edge = segment.corners[1] - segment.corners[0];
  const double share = -dot(from, ray.side) / dot(edge, ray.side);
  if (!(share >= -overlap && share <= 1 + overlap)) return missed;
  const Point crossing = from + share * edge;
  const double distance = dot(crossing, ray.direction);
  if (slope > 0 && norm(crossing - distance * ray.direction) > slope * distance) return missed;
  return distance;
}

/// Moller and Trumbore (1997).
double distance_to_triangle(const Ray& ray, const Simplex& triangle) {
  const Point first = triangle.corners[1] - triangle.corners[0];
  const Point second = triangle.corners[2] - triangle.corners[0];
  const Point offset = ray.origin - triangle.corners[0];
  const Point across_second = cross(ray.direction, second);
  const Point across_first = cross(offset, first);
  const double scale = 1 / dot(first, across_second);
  const double u = scale * dot(offset, across_second);
  const double v = scale * dot(ray.direction, across_first);
  if (!(u >= -overlap && v >= -overlap && u + v <= 1 + overlap)) return missed;
  return scale * dot(second, across_first);
}

bool may_meet(const Ray& ray, double slope, const Point& centre, double radius) {
  const Point offset = centre - ray.origin;
  const double along = dot(offset, ray.direction);
  if (along < -radius || along > ray.length + radius) return false;
  const Point across = offset - along * ray.direction;
  const double reach = (1 + 10 * overlap) * radius + slope * (along + radius);
  return dot(across, across) <= reach * reach;
}

bool crosses(const Ray& ray, const Point& reciprocals, const Box& box) {
  double enters = ray.start;
  double leaves = ray.length;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = (box.low[axis] - ray.origin[axis]) * reciprocals[axis];
    const double high = (box.high[axis] - ray.origin[axis]) * reciprocals[axis];
    enters = std::max(enters, std::min(low, high));
    leaves = std::min(leaves, std::max(low, high));
  }
  return enters <= leaves;
}

Box box_around(const Simplex& simplex) {
  const Point margin = 10 * overlap * simplex.longest_edge() * Point{1, 1, 1};
  Box box;
  for (int i = 0; i < simplex.corner_count(); ++i) {
    box.include(simplex.corners[i] - margin);
    box.include(simplex.corners[i] + margin);
  }
  return box;
}

}  // namespace

RayCaster::RayCaster(MPI_Comm comm, const std::vector<PlacedFacet>& facets, bool on_surface)
    : comm_(comm),
      tree_(comm, facets),
      bounds_(tree_.own_nodes().size()),
      slope_(on_surface ? 0.5 : 0) {
  for (std::size_t index = bounds_.size(); index-- > 0;) {
    const TreeNode& node = tree_.own_nodes()[index];
    bounds_[index].descendants = node.descendants;
    Box& box = bounds_[index].box;
    if (node.is_leaf) {
      box = box_around(node.facet.simplex);
      continue;
    }
    const Box& second = bounds_[index + 2 + bounds_[index + 1].descendants].box;
    box = bounds_[index + 1].box;
    box.include(second.low);
    box.include(second.high);
  }
}

RayExit RayCaster::trace_here(const Ray& ray) const {
  Point reciprocals{};
  for (int axis = 0; axis < 3; ++axis)
    reciprocals[axis] = ray.direction[axis] != 0 ? 1 / ray.direction[axis] : Box::far;
  Ray rest = ray;
  Point normal{};
  for (std::size_t index = 0; index < bounds_.size(); ++index) {
    const auto& [box, descendants] = bounds_[index];
    if (!(slope_ > 0 ? may_meet(rest, slope_, 0.5 * (box.low + box.high), box.diagonal() / 2)
                     : crosses(rest, reciprocals, box))) {
      index += descendants;
      continue;
    }
    if (descendants > 0) continue;
    const PlacedFacet& facet = tree_.own_nodes()[index].facet;
    if (dot(facet.normal, ray.direction) <= 0) continue;
    const double distance = facet.simplex.dimension == 1
                                ? distance_to_segment(ray, slope_, facet.simplex)
                                : distance_to_triangle(ray, facet.simplex);
    if (distance <= ray.start || distance >= rest.length) continue;
    rest.length = distance;
    normal = facet.normal;
  }
  return {rest.length, normal};
}

std::vector<RayExit> RayCaster::first_exits(const std::vector<Ray>& rays) const {
  std::vector<RayExit> exits;
  if (size_of(comm_) == 1) {
    for (const Ray& ray : rays) exits.push_back(trace_here(ray));
    return exits;
  }
  std::vector<Ray> copies;
  std::vector<std::size_t> originals;
  std::vector<int> destinations;
  for (const Ray& ray : rays) {
    const auto is_in_the_way = [&](const Cluster& cluster) {
      return may_meet(ray, slope_, cluster.centre, cluster.radius);
    };
    int last_owner = -1;
    tree_.visit_owners(is_in_the_way, [&](int owner) {
      if (std::exchange(last_owner, owner) == owner) return;
      copies.push_back(ray);
      originals.push_back(exits.size());
      destinations.push_back(owner);
    });
    exits.push_back({ray.length});
  }
  const AllToAll exchange(comm_, destinations);
  std::vector<RayExit> found;
  for (const Ray& ray : exchange.send(copies)) found.push_back(trace_here(ray));
  found = exchange.reply(found);
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (found[i].distance < exits[originals[i]].distance) exits[originals[i]] = found[i];
  }
  return exits;
}

}  // namespace whittle
