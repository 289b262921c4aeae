#include "io/outline/region.hpp"

#include <cstdint>
#include <map>
#include <optional>
#include <set>

#include "io/outline/noding.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

using Loop = PlaneRegion::Loop;
using Edge = std::pair<std::size_t, std::size_t>;

Edge edge_of(const Loop& loop, std::size_t i) {
  return {loop[i], loop[(i + 1) % loop.size()]};
}

Edge reversed(const Edge& edge) {
  return {edge.second, edge.first};
}

Edge undirected(const Edge& edge) {
  return std::min(edge, reversed(edge));
}

/// Positive if it runs anticlockwise.
double signed_area(const Loop& loop, const std::vector<Point>& points) {
  double sum = 0;
  for (std::size_t i = 1; i + 1 < loop.size(); ++i)
    sum += turn(points[loop[0]], points[loop[i]], points[loop[i + 1]]);
  return sum / 2;
}

/// Tells on which sides of an edge the inside of a loop lies. The edge must not cross the loop.
class Enclosure {
 public:
  struct Sides {
    bool left = false;
    bool right = false;
  };

  Enclosure(const Loop& loop, const std::vector<Point>& points) : loop_(loop), points_(points) {
    for (const std::size_t node : loop) box_.include(points[node]);
  }

  /// Counts the crossings of a ray from the edge's middle, along the axis that leaves it best.
  Sides at(const Edge& edge) const {
    const Point along = points_[edge.second] - points_[edge.first];
    const Point middle = 0.5 * (points_[edge.first] + points_[edge.second]);
    for (int axis = 0; axis < 2; ++axis) {
      if (middle[axis] < box_.low[axis] || middle[axis] > box_.high[axis]) return {};
    }
    const int across = std::abs(along[1]) >= std::abs(along[0]) ? 1 : 0;
    const bool runs_left = (along[across] > 0) == (across == 0);
    bool ahead = false;
    bool differs = false;
    for (std::size_t i = 0; i < loop_.size(); ++i) {
      const Edge own = edge_of(loop_, i);
      const Point& from = points_[own.first];
      const Point& to = points_[own.second];
      if ((from[across] > middle[across]) == (to[across] > middle[across])) continue;
      if (undirected(own) == undirected(edge)) {
        differs = !differs;
      } else if ((turn(from, to, middle) > 0) == ((to[across] > from[across]) == (across == 1))) {
        ahead = !ahead;
      }
    }
    const bool behind = ahead != differs;
    return runs_left ? Sides{ahead, behind} : Sides{behind, ahead};
  }

 private:
  const Loop& loop_;
  const std::vector<Point>& points_;
  Box box_;
};

/// Finds the edges that have the covered region on one side only.
class BoundaryFinder {
 public:
  BoundaryFinder(const NodedRings& noded, const std::vector<Point>& points)
      : noded_(noded), visits_(points.size(), 0) {
    std::set<std::pair<std::size_t, std::set<Edge>>> seen;
    for (const NodedRings::Ring& ring : noded.rings) {
      enclosures_.emplace_back(ring.nodes, points);
      std::set<Edge> edges;
      for (std::size_t i = 0; i < ring.nodes.size(); ++i) {
        ++visits_[ring.nodes[i]];
        edges.insert(undirected(edge_of(ring.nodes, i)));
      }
      if (!seen.emplace(ring.polygon, std::move(edges)).second)
        throw InputError("the outline's " + name_of(ring) + " repeats an earlier one");
    }
  }

  /// Each is directed so that the region is on its left.
  std::set<Edge> edges() const {
    std::set<Edge> boundary;
    for (const NodedRings::Ring& ring : noded_.rings) {
      std::map<std::size_t, Relation> relations;
      Enclosure::Sides covered;
      for (std::size_t i = 0; i < ring.nodes.size(); ++i) {
        const Edge edge = edge_of(ring.nodes, i);
        // Nothing changes between the nodes at which rings meet.
        if (i == 0 || visits_[edge.first] > 1) covered = cover_at(edge, ring, relations);
        if (covered.left != covered.right) boundary.insert(covered.left ? edge : reversed(edge));
      }
      require_no_overlap(ring, relations);
    }
    return boundary;
  }

 private:
  /// Of one ring to another.
  struct Relation {
    std::size_t stretches_within = 0;  ///< Along it, or inside it.
    bool enters = false;
  };
  static constexpr std::size_t all_stretches = SIZE_MAX;

  std::string name_of(const NodedRings::Ring& ring) const {
    return "ring through " + noded_.nodes[ring.nodes.front()].place();
  }

  Enclosure::Sides cover_at(const Edge& edge, const NodedRings::Ring& ring,
                            std::map<std::size_t, Relation>& relations) const {
    ++relations[all_stretches].stretches_within;
    std::map<std::size_t, Enclosure::Sides> by_polygon;
    for (std::size_t other = 0; other < enclosures_.size(); ++other) {
      const Enclosure::Sides inside = enclosures_[other].at(edge);
      if (!inside.left && !inside.right) continue;
      const std::size_t polygon = noded_.rings[other].polygon;
      Enclosure::Sides& sum = by_polygon[polygon];
      sum = {sum.left != inside.left, sum.right != inside.right};
      if (polygon != ring.polygon) continue;
      ++relations[other].stretches_within;
      if (inside.left && inside.right) relations[other].enters = true;
    }
    Enclosure::Sides covered;
    for (const auto& entry : by_polygon)
      covered = {covered.left || entry.second.left, covered.right || entry.second.right};
    return covered;
  }

  /// Rings can also cross where they share corners or sides.
  void require_no_overlap(const NodedRings::Ring& ring,
                          const std::map<std::size_t, Relation>& relations) const {
    for (const auto& [other, relation] : relations) {
      if (!relation.enters || &noded_.rings[other] == &ring ||
          relation.stretches_within == relations.at(all_stretches).stretches_within)
        continue;
      throw InputError("the outline's " + name_of(ring) + " crosses its " +
                       name_of(noded_.rings[other]) + "; rings must not overlap");
    }
  }

  const NodedRings& noded_;
  std::vector<Enclosure> enclosures_;
  std::vector<int> visits_;
};

/// Takes out the edge that leaves the end of this one, and turns furthest to the left.
std::optional<Edge> take_next(const Edge& edge, const Edge& first, std::set<Edge>& edges,
                              const std::vector<Corner>& nodes) {
  const Point along = nodes[edge.second].point - nodes[edge.first].point;
  const auto angle = [&](const Edge& next) {
    const Point onward = nodes[next.second].point - nodes[next.first].point;
    return std::atan2(cross(along, onward)[2], dot(along, onward));
  };
  const auto begin = edges.lower_bound({edge.second, 0});
  const auto end = edges.lower_bound({edge.second + 1, 0});
  const auto next = std::max_element(
      begin, end, [&](const Edge& a, const Edge& b) { return angle(a) < angle(b); });
  if (edge.second == first.first && (next == end || angle(first) > angle(*next)))
    return std::nullopt;
  if (next == end) {
    throw InputError("the outline's rings come too close to tell apart at " +
                     nodes[edge.second].place());
  }
  return edges.extract(next).value();
}

/// Walks round each connected part and hole, and closes a loop wherever the walk meets itself.
std::vector<Loop> loops_of(std::set<Edge> edges, const std::vector<Corner>& nodes) {
  std::vector<Loop> loops;
  std::vector<bool> is_on_walk(nodes.size(), false);
  while (!edges.empty()) {
    const Edge first = edges.extract(edges.begin()).value();
    Loop walk{first.first};
    is_on_walk[first.first] = true;
    for (std::optional<Edge> edge = first; edge; edge = take_next(*edge, first, edges, nodes)) {
      const std::size_t node = edge->second;
      if (is_on_walk[node]) {
        const auto start = std::find(walk.rbegin(), walk.rend(), node).base() - 1;
        for (const std::size_t own : loops.emplace_back(start, walk.end())) is_on_walk[own] = false;
        walk.erase(start, walk.end());
      }
      walk.push_back(node);
      is_on_walk[node] = true;
    }
    is_on_walk[first.first] = false;
  }
  return loops;
}

/// Starts the loop at its earliest corner, and heads for the earlier of that one's neighbours.
void follow_file(Loop& loop) {
  std::rotate(loop.begin(), std::min_element(loop.begin(), loop.end()), loop.end());
  if (loop.back() < loop[1]) std::reverse(loop.begin() + 1, loop.end());
}

}  // namespace

double PlaneRegion::area() const {
  double sum = 0;
  for (const Part& part : parts) {
    sum += std::abs(signed_area(loops[part.outside], corners));
    for (const std::size_t hole : part.holes) sum -= std::abs(signed_area(loops[hole], corners));
  }
  return sum;
}

PlaneRegion region_within(const Polygons& polygons) {
  const NodedRings noded = node_rings(polygons);
  PlaneRegion region;
  for (const Corner& node : noded.nodes) region.corners.push_back(node.point);

  std::map<Loop, double> areas;
  for (Loop& loop : loops_of(BoundaryFinder(noded, region.corners).edges(), noded.nodes)) {
    const double area = signed_area(loop, region.corners);
    follow_file(loop);
    areas.emplace(std::move(loop), area);
  }
  std::vector<double> loop_areas;
  for (const auto& [loop, area] : areas) {
    if (area > 0) region.parts.push_back({region.loops.size(), {}});
    region.loops.push_back(loop);
    loop_areas.push_back(area);
  }
  if (region.parts.empty()) throw InputError("the outline encloses no area");

  // A hole belongs to the smallest part around it.
  std::vector<Enclosure> enclosures;
  for (const PlaneRegion::Part& part : region.parts)
    enclosures.emplace_back(region.loops[part.outside], region.corners);
  for (std::size_t hole = 0; hole < region.loops.size(); ++hole) {
    if (loop_areas[hole] > 0) continue;
    PlaneRegion::Part* owner = nullptr;
    for (std::size_t i = 0; i < region.parts.size(); ++i) {
      PlaneRegion::Part& part = region.parts[i];
      if (enclosures[i].at(edge_of(region.loops[hole], 0)).left &&
          (owner == nullptr || loop_areas[part.outside] < loop_areas[owner->outside]))
        owner = &part;
    }
    if (owner != nullptr) owner->holes.push_back(hole);
  }
  return region;
}

}  // namespace whittle
