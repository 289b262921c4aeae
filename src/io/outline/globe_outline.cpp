// The outline is projected from a point that it does not cover, and is then one in the plane.
#include "io/outline/globe_outline.hpp"

#include "io/outline/outline_mesh.hpp"
#include "mesh/point_tree.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// A ring is "unwrapped" if its longitudes do not jump, and it ends with its first corner, which is
/// a turn away if it circles the axis.
Ring unwrapped(Ring ring) {
  if (ring.size() > 1 && ring.back().point == ring.front().point) ring.pop_back();
  const std::size_t count = ring.size();
  const auto step = [&](std::size_t i) {
    return ring[(i + 1) % count].point - ring[i % count].point;
  };
  const auto is_meridian = [&](std::size_t i) { return std::abs(step(i)[0]) < same_angle; };
  Ring result{ring.front()};
  for (std::size_t i = 0; i < count; ++i) {
    // From -180 to 180 is a whole turn in a side of a box, and is otherwise no way at all.
    const bool is_whole_turn = std::abs(std::abs(step(i)[0]) - 360) < same_angle &&
                               is_meridian(i + count - 1) && is_meridian(i + 1);
    const double wanted =
        result.back().point[0] + (is_whole_turn ? step(i)[0] : short_way(step(i)[0]));
    double& longitude = result.emplace_back(ring[(i + 1) % count]).point[0];
    longitude += 360 * std::round((wanted - longitude) / 360);
  }
  return result;
}

/// The ends of a side that is taken the short way, though it could be meant to go the long way.
std::optional<std::string> doubtful_side(const Polygons& polygons) {
  for (const Polygon& polygon : polygons) {
    for (const Ring& ring : polygon) {
      for (std::size_t i = 0; i < ring.size(); ++i) {
        const Corner& next = ring[(i + 1) % ring.size()];
        const double span = std::abs(next.point[0] - ring[i].point[0]);
        if (span >= 180 && span < 360 - same_angle) return ring[i].place() + " to " + next.place();
      }
    }
  }
  return std::nullopt;
}

/// Whether an unwrapped ring encloses the point, by its crossings on the way to the north pole.
bool encloses(const Ring& ring, const Point& degrees) {
  bool is_inside = false;
  double moment = 0;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Point& from = ring[i - 1].point;
    const Point& to = ring[i].point;
    moment += (to[0] - from[0]) * (to[1] + from[1]);
    const auto turns_to = [&](const Point& end) { return std::floor((end[0] - degrees[0]) / 360); };
    if (turns_to(from) == turns_to(to)) continue;
    const double meridian = degrees[0] + 360 * std::max(turns_to(from), turns_to(to));
    if (from[1] + (to[1] - from[1]) * (meridian - from[0]) / (to[0] - from[0]) > degrees[1])
      is_inside = !is_inside;
  }
  const double turn = ring.back().point[0] - ring.front().point[0];
  const bool holds_north_pole = std::abs(turn) > 180 && moment * turn >= 0;
  return is_inside != holds_north_pole;
}

bool covers(const Polygons& polygons, const Point& degrees) {
  return std::any_of(polygons.begin(), polygons.end(), [&](const Polygon& polygon) {
    const auto encloses_it = [&](const Ring& ring) { return encloses(ring, degrees); };
    return std::count_if(polygon.begin(), polygon.end(), encloses_it) % 2 == 1;
  });
}

/// Adds to each side the corners that lie on it, so that sides which overlap are divided alike.
void share_corners(Polygons& polygons) {
  std::vector<Point> corners;
  for (const Polygon& polygon : polygons) {
    for (const Ring& ring : polygon) {
      for (const Corner& corner : ring) {
        for (const double turn : {-360, 0, 360})
          corners.push_back({short_way(corner.point[0]) + turn, corner.point[1], 0});
      }
    }
  }
  const PointTree tree(corners);
  const auto add_side = [&](const Corner& from, const Corner& to, Ring& ring) {
    const Point start{short_way(from.point[0]), from.point[1], 0};
    const Point along = to.point - from.point;
    const double length = norm(along);
    Box box{start, start};
    box.include(start + along);
    std::vector<double> shares;
    tree.for_each_in(widened(box, same_angle), [&](std::size_t i) {
      const Point offset = corners[i] - start;
      if (norm(cross(along, offset)) < same_angle * length && norm(offset) > same_angle &&
          norm(offset - along) > same_angle)
        shares.push_back(dot(offset, along) / (length * length));
    });
    std::sort(shares.begin(), shares.end());
    for (const double share : shares) ring.push_back({from.point + share * along, from.line});
    ring.push_back(to);
  };
  for (Polygon& polygon : polygons) {
    for (Ring& ring : polygon) {
      Ring divided{ring.front()};
      for (std::size_t i = 1; i < ring.size(); ++i) add_side(ring[i - 1], ring[i], divided);
      ring = std::move(divided);
    }
  }
}

/// The corners of an unwrapped ring in degrees, and enough between them to be this many km apart.
Ring divided(const Ring& ring, double size) {
  constexpr double most_degrees = 15;  // A parallel near a pole is short, but far from straight.
  Ring result;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Point& from = ring[i - 1].point;
    const Point along = ring[i].point - from;
    const auto [south, north] = std::minmax(from[1], ring[i].point[1]);
    const double widest = std::cos(radians_per_degree * std::clamp(0.0, south, north));
    const double length = km_per_degree * std::hypot(widest * along[0], along[1]);
    double steps =
        std::max(1.0, std::ceil(std::max(length / size, norm(along) / most_degrees) - 1e-6));
    // With a corner in their middles, the diagonals of a box would seem to touch and not to cross.
    if (std::min(std::abs(along[0]), std::abs(along[1])) > same_angle)
      steps += 1 - std::fmod(steps, 2);
    for (std::int64_t step = 0; step < std::llround(steps); ++step)
      result.push_back({from + static_cast<double>(step) / steps * along, ring[i - 1].line});
  }
  return result;
}

/// Points on the globe along the outline, and the mean of each ring's.
struct Tracing {
  explicit Tracing(const Polygons& polygons) {
    for (const Polygon& polygon : polygons) {
      for (const Ring& ring : polygon) {
        const Ring corners = divided(ring, km_per_degree);
        Point& centre = centres.emplace_back();
        for (const Corner& corner : corners)
          centre = centre + points.emplace_back(on_globe(corner.point));
        sum = sum + centre;
      }
    }
  }

  double distance_to(const Point& point) const {
    double least = Box::far;
    for (const Point& own : points) least = std::min(least, dot(own - point, own - point));
    return std::sqrt(least);
  }

  std::vector<Point> points;
  std::vector<Point> centres;
  Point sum{};
};

/// A point that is far from all that the polygons cover. There is none if they cover the globe.
std::optional<Point> far_point(const Polygons& polygons, const Tracing& trace) {
  std::optional<Point> best;
  double clearance = 1e-3;
  const auto consider = [&](const Point& direction) {
    const Point point = raised_to_globe(direction);
    if (!std::isfinite(norm(point)) || covers(polygons, in_degrees(point))) return;
    const double distance = trace.distance_to(point);
    if (distance <= clearance) return;
    clearance = distance;
    best = point;
  };
  consider(-1 * trace.sum);
  if (clearance > earth_radius) return best;
  for (const Point& point : globe_mesh(6).points) consider(point);
  for (std::size_t ring = 0; ring < trace.centres.size() && !best; ++ring)
    consider(trace.centres[ring]);
  return best;
}

/// Whether the rings only go along the edges of a map of the world.
bool has_no_boundary(const Polygons& polygons) {
  return polygons.size() == 1 && polygons[0].size() == 1 &&
         std::all_of(polygons[0][0].begin(), polygons[0][0].end(), [&](const Corner& corner) {
           const Point& first = polygons[0][0][0].point;
           return is_pole(corner.point) ||
                  std::abs(short_way(corner.point[0] - first[0])) < same_angle;
         });
}

}  // namespace

GlobeOutline::GlobeOutline(Polygons polygons, const std::string& source)
    : polygons_(std::move(polygons)) {
  const Box given = bounding_box(polygons_);
  if (given.diagonal() < same_angle) throw InputError(source + " encloses no area");
  longitudes_ = Longitudes::holding(given.low[0], given.high[0]);
  const std::optional<std::string> doubtful = doubtful_side(polygons_);
  for (Polygon& polygon : polygons_) {
    for (Ring& ring : polygon) {
      for (const Corner& corner : ring) {
        if (are_degrees(corner.point)) continue;
        refuse_degrees(corner.point,
                       source + (corner.line > 0 ? ", line " + std::to_string(corner.line) : ""));
      }
      ring = unwrapped(std::move(ring));
    }
  }
  if (doubtful) {
    notify(PETSC_COMM_SELF, "the side of " + source + " from " + *doubtful +
                                " goes the short way round; for the long way, add a corner to it");
  }
  share_corners(polygons_);

  const Tracing trace(polygons_);
  const std::optional<Point> far = far_point(polygons_, trace);
  if (!far && !has_no_boundary(polygons_)) {
    throw InputError(source + " covers all but a sliver of the globe; use -mesh globe:N");
  }
  if (far) projection_.emplace(-1 * *far);
  Box box;
  for (const Point& point : trace.points) box.include(point);
  for (const Point& axis : identity_tensor) {
    for (const Point& point : {earth_radius * axis, -earth_radius * axis}) {
      if (!far || covers(polygons_, in_degrees(point))) box.include(point);
    }
  }
  diagonal_ = box.diagonal();
}

PlaneRegion GlobeOutline::region(double size) const {
  if (is_whole_globe()) return {{}, {}, {{0, {}}}};
  Polygons projected = polygons_;
  for (Polygon& polygon : projected) {
    for (Ring& ring : polygon) {
      ring = divided(ring, size);
      for (Corner& corner : ring) {
        corner.as_given = longitudes_.of(on_globe(corner.point));
        corner.point = projection_->to_plane(on_globe(corner.point));
      }
    }
  }
  return region_within(projected);
}

double GlobeOutline::area(const PlaneRegion& region) const {
  if (is_whole_globe()) return 4 * pi * earth_radius * earth_radius;
  // Of the triangles between the centre and each side, by Van Oosterom and Strackee's formula.
  const auto direction = [&](const Point& point) { return unit(projection_->to_globe(point)); };
  const Point a = direction({});
  const auto solid_angle = [&](const PlaneRegion::Loop& loop) {
    double sum = 0;
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const Point b = direction(region.corners[loop[i]]);
      const Point c = direction(region.corners[loop[(i + 1) % loop.size()]]);
      sum += 2 * std::atan2(dot(a, cross(b - a, c - a)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
    }
    return std::abs(sum);
  };
  double sum = 0;
  for (const PlaneRegion::Part& part : region.parts) {
    sum += solid_angle(region.loops[part.outside]);
    for (const std::size_t hole : part.holes) sum -= solid_angle(region.loops[hole]);
  }
  return sum * earth_radius * earth_radius;
}

GeographicMesh GlobeOutline::mesh(const PlaneRegion& region, double size, int refinements) const {
  if (is_whole_globe()) return charted(globe_mesh(globe_divisions(size)), refinements, longitudes_);
  return charted(mesh_region(region, size, *projection_), refinements, longitudes_);
}

}  // namespace whittle
