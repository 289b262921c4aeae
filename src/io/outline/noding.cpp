#include "io/outline/noding.hpp"

#include <map>

#include "whittle/error.hpp"

namespace whittle {
namespace {

/// Below this distance two places are one. Gmsh cannot tell much closer ones apart.
double rounding_of(const Box& box) {
  return 1e-9 * box.diagonal() + 1e-15 * std::max(norm(box.low), norm(box.high));
}

class NodeFinder {
 public:
  NodeFinder(const Box& box, std::vector<Corner>& nodes)
      : origin_(box.low), tolerance_(rounding_of(box)), nodes_(nodes) {}

  std::size_t node_at(const Corner& corner) {
    const Point offset = corner.point - origin_;
    const long long column = std::llround(offset[0] / tolerance_);
    const long long row = std::llround(offset[1] / tolerance_);
    for (long long near = column - 1; near <= column + 1; ++near) {
      const auto found = by_place_.lower_bound({near, row - 1});
      if (found != by_place_.end() && found->first <= std::pair(near, row + 1))
        return found->second;
    }
    nodes_.push_back(corner);
    return by_place_[{column, row}] = nodes_.size() - 1;
  }

 private:
  Point origin_;
  double tolerance_;
  std::vector<Corner>& nodes_;
  std::map<std::pair<long long, long long>, std::size_t> by_place_;
};

struct Side {
  std::size_t from;
  std::size_t to;
  Corner start;
  Box box = {};
  std::vector<std::size_t> touched = {};  ///< The nodes that lie within it.
};

class SideComparison {
 public:
  SideComparison(const std::vector<Corner>& nodes, double tolerance)
      : nodes_(nodes), tolerance_(tolerance) {}

  /// A sweep along the axis on which the sides overlap least.
  void compare_all(std::vector<Side>& sides, const Box& box) const {
    Point overlap{};
    std::vector<Side*> order;
    for (Side& side : sides) {
      for (const std::size_t node : {side.from, side.to}) side.box.include(at(node));
      overlap = overlap + side.box.extent();
      order.push_back(&side);
    }
    const int axis = overlap[0] * box.extent()[1] <= overlap[1] * box.extent()[0] ? 0 : 1;
    const auto are_apart = [&](const Side* a, const Side* b, int along) {
      return b->box.low[along] > a->box.high[along] + tolerance_;
    };
    std::stable_sort(order.begin(), order.end(), [&](const Side* a, const Side* b) {
      return a->box.low[axis] < b->box.low[axis];
    });
    for (auto a = order.begin(); a != order.end(); ++a) {
      for (auto b = a + 1; b != order.end() && !are_apart(*a, *b, axis); ++b) {
        if (!are_apart(*a, *b, 1 - axis) && !are_apart(*b, *a, 1 - axis))
          compare(*std::min(*a, *b), *std::max(*a, *b));
      }
    }
  }

  /// In order along the side, each once.
  std::vector<std::size_t> nodes_within(Side& side) const {
    std::vector<std::size_t> nodes = std::move(side.touched);
    std::sort(nodes.begin(), nodes.end(), [&](std::size_t a, std::size_t b) {
      return std::pair(progress(side, a), a) < std::pair(progress(side, b), b);
    });
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    return nodes;
  }

 private:
  const Point& at(std::size_t node) const { return nodes_[node].point; }

  /// From 0 at the side's start to 1 at its end.
  double progress(const Side& side, std::size_t node) const {
    const Point along = at(side.to) - at(side.from);
    return dot(at(node) - at(side.from), along) / dot(along, along);
  }

  /// 1 if the node is to the left of the side's line, -1 to the right, and 0 on it.
  int locate(Side& side, std::size_t node) const {
    if (node == side.from || node == side.to) return 0;
    const double distance =
        turn(at(side.from), at(side.to), at(node)) / norm(at(side.to) - at(side.from));
    if (std::abs(distance) > tolerance_) return distance > 0 ? 1 : -1;
    if (progress(side, node) > 0 && progress(side, node) < 1) side.touched.push_back(node);
    return 0;
  }

  void compare(Side& a, Side& b) const {
    const bool b_straddles = locate(a, b.from) * locate(a, b.to) < 0;
    const bool a_straddles = locate(b, a.from) * locate(b, a.to) < 0;
    if (!a_straddles || !b_straddles) return;
    const std::string which = a.start.line > 0 ? "from lines " + std::to_string(a.start.line) +
                                                     " and " + std::to_string(b.start.line)
                                               : start_of(a.start) + " and " + start_of(b.start);
    throw InputError("the outline crosses itself, in the sides " + which +
                     "; a ring's corners must be in order along it, and rings must not overlap");
  }

  const std::vector<Corner>& nodes_;
  double tolerance_;
};

/// Without repeated corners.
std::vector<Side> sides_of(const Ring& ring, NodeFinder& finder) {
  std::vector<Side> sides;
  for (const Corner& corner : ring) {
    const std::size_t node = finder.node_at(corner);
    if (!sides.empty()) sides.back().to = node;
    if (sides.empty() || sides.back().from != node) sides.push_back({node, node, corner});
  }
  sides.back().to = sides.front().from;
  if (sides.back().from == sides.back().to) sides.pop_back();
  if (sides.size() < 3) {
    throw InputError("the outline's ring " + start_of(ring.front()) + " has fewer than 3 corners" +
                     (ring.front().line > 0
                          ? "; a blank line, or a return to its first corner, ends a ring"
                          : ""));
  }
  return sides;
}

}  // namespace

std::string start_of(const Corner& corner) {
  return corner.line > 0 ? "from line " + std::to_string(corner.line) : "from " + corner.place();
}

NodedRings node_rings(const Polygons& polygons) {
  const Box box = bounding_box(polygons);
  if (!(box.diagonal() > 1e-100 && std::max(norm(box.low), norm(box.high)) < 1e100))
    throw InputError("the outline has no extent, or has coordinates that are far too large");
  NodedRings result;
  NodeFinder finder(box, result.nodes);
  std::vector<Side> sides;
  std::vector<std::size_t> ends;
  for (std::size_t polygon = 0; polygon < polygons.size(); ++polygon) {
    for (const Ring& ring : polygons[polygon]) {
      const std::vector<Side> own = sides_of(ring, finder);
      sides.insert(sides.end(), own.begin(), own.end());
      ends.push_back(sides.size());
      result.rings.push_back({polygon, {}});
    }
  }
  const SideComparison comparison(result.nodes, rounding_of(box));
  comparison.compare_all(sides, box);
  for (std::size_t ring = 0, side = 0; ring < ends.size(); ++ring) {
    std::vector<std::size_t>& nodes = result.rings[ring].nodes;
    for (; side < ends[ring]; ++side) {
      nodes.push_back(sides[side].from);
      for (const std::size_t node : comparison.nodes_within(sides[side])) nodes.push_back(node);
    }
  }
  return result;
}

}  // namespace whittle
