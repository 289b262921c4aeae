#include "mesh/point_tree.hpp"

namespace whittle {

PointTree::PointTree(const std::vector<Point>& points) {
  nodes_.reserve(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (std::isfinite(norm(points[i]))) nodes_.push_back({points[i], i, 0});
  }
  build(0, nodes_.size());
}

void PointTree::build(std::size_t first, std::size_t last) {
  if (last - first <= leaf_size) return;
  Box box;
  for (std::size_t i = first; i < last; ++i) box.include(nodes_[i].point);
  const int axis = box.longest_axis();
  const std::size_t middle = (first + last) / 2;
  std::nth_element(nodes_.data() + first, nodes_.data() + middle, nodes_.data() + last,
                   [axis](const Node& a, const Node& b) { return a.point[axis] < b.point[axis]; });
  nodes_[middle].axis = axis;
  build(first, middle);
  build(middle + 1, last);
}

}  // namespace whittle
