#pragma once

#include <vector>

#include "mesh/geometry.hpp"

namespace whittle {

/// The box with a margin on every side.
inline Box widened(const Box& box, double margin) {
  const Point shift{margin, margin, margin};
  return {box.low - shift, box.high + shift};
}

inline bool holds(const Box& box, const Point& point) {
  return point[0] >= box.low[0] && point[0] <= box.high[0] && point[1] >= box.low[1] &&
         point[1] <= box.high[1] && point[2] >= box.low[2] && point[2] <= box.high[2];
}

/// A k-d tree, which finds the points in a box. It leaves out those that are not finite.
class PointTree {
 public:
  explicit PointTree(const std::vector<Point>& points);

  /// Calls `visit` with the index of each point in the box.
  template <class Visit>
  void for_each_in(const Box& box, const Visit& visit) const {
    search(0, nodes_.size(), box, visit);
  }

 private:
  static constexpr std::size_t leaf_size = 8;

  /// The middle node of a run divides the others along its axis.
  struct Node {
    Point point;
    std::size_t index;
    int axis;
  };

  void build(std::size_t first, std::size_t last);

  template <class Visit>
  void search(std::size_t first, std::size_t last, const Box& box, const Visit& visit) const {
    if (last - first <= leaf_size) {
      for (std::size_t i = first; i < last; ++i) {
        if (holds(box, nodes_[i].point)) visit(nodes_[i].index);
      }
      return;
    }
    const std::size_t middle = (first + last) / 2;
    const auto& [point, index, axis] = nodes_[middle];
    if (box.low[axis] <= point[axis]) search(first, middle, box, visit);
    if (holds(box, point)) visit(index);
    if (box.high[axis] >= point[axis]) search(middle + 1, last, box, visit);
  }

  std::vector<Node> nodes_;
};

}  // namespace whittle
