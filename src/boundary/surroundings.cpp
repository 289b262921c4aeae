#include "boundary/surroundings.hpp"

namespace whittle {
namespace {

/// Sums about one target, in units of the weight's width.
class WeightedSums {
 public:
  WeightedSums(const Target& target, double width) : target_(target), width_(width) {}

  void add(const std::vector<TreeNode>& tree, int dimension) {
    const double scale = most_stretching(target_.metric, dimension) / width_;
    for (std::size_t index = 0; index < tree.size(); ++index) {
      const TreeNode& node = tree[index];
      const Point centre = scaled(node.cluster.centre);
      const double distance = norm(centre);
      const double radius = scale * node.cluster.radius;
      if (distance - radius > cutoff) {
        index += node.descendants;
      } else if (radius < target_.opening * distance) {
        add_point(centre, node.cluster.measure, node.cluster.depth);
        index += node.descendants;
      } else if (node.is_leaf) {
        Simplex simplex = node.facet.simplex;
        for (Point& corner : simplex.corners) corner = scaled(corner);
        add_simplex(simplex, node.cluster.measure, node.cluster.depth, most_halvings);
      }
    }
  }

  Surroundings means(int dimension) const {
    const Point centre = (1 / weight_) * moment_;
    const Point outward = unit(transpose(inverse(target_.metric.stretch)) * target_.normal);
    return {depth_ / weight_, (squares_ / weight_ - dot(centre, centre)) / (dimension - 1),
            -dot(centre, outward)};
  }

 private:
  static constexpr double cutoff = 5;
  static constexpr int most_halvings = 16;

  Point scaled(const Point& point) const {
    return (1 / width_) * (target_.metric.stretch * (point - target_.point));
  }

  void add_point(const Point& point, double measure, double depth) {
    const double weight = measure * std::exp(-dot(point, point) / 2);
    weight_ += weight;
    depth_ += weight * depth;
    moment_ = moment_ + weight * point;
    squares_ += weight * dot(point, point);
  }

  /// Halves the longest edge until the weight is resolved, and then uses a rule of degree 2.
  void add_simplex(const Simplex& simplex, double measure, double depth, int halvings) {
    const Point centre = simplex.centroid();
    const double longest = simplex.longest_edge();
    const int count = simplex.corner_count();
    if (norm(centre) - longest > cutoff) return;
    if (longest < 1.5137 || halvings == 0) {
      const double share = 1 / std::sqrt(count + 1.0);
      for (int i = 0; i < count; ++i)
        add_point(centre + share * (simplex.corners[i] - centre), measure / count, depth);
      return;
    }
    int from = 0;
    const auto edge = [&](int i) { return simplex.corners[(i + 1) % count] - simplex.corners[i]; };
    for (int i = 1; i < count; ++i) from = norm(edge(i)) > norm(edge(from)) ? i : from;
    for (const int moved : {from, (from + 1) % count}) {
      Simplex half = simplex;
      half.corners[moved] = simplex.corners[from] + 0.5 * edge(from);
      add_simplex(half, measure / 2, depth, halvings - 1);
    }
  }

  const Target& target_;
  double width_;
  double weight_ = 0;
  double depth_ = 0;
  Point moment_{};
  double squares_ = 0;
};

}  // namespace

std::vector<Surroundings> average_surroundings(const Mesh& mesh, PlacedBoundary boundary,
                                               double width) {
  const std::size_t count = boundary.targets.size();
  add_periodic_images(mesh, boundary.targets, boundary.sources);
  boundary.targets.resize(boundary.sources.size());
  const FacetTree tree(mesh.comm(), boundary.sources);
  const std::vector<Target> targets = tree.exchange().send(boundary.targets);
  const std::vector<TreeNode> nodes = tree.opened_by(interests_of(tree, targets, mesh.dimension));

  std::vector<Surroundings> found(targets.size());
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (targets[i].opening == 0) continue;
    WeightedSums sums(targets[i], width);
    sums.add(nodes, mesh.dimension);
    found[i] = sums.means(mesh.dimension);
  }
  found = tree.exchange().reply(found);
  found.resize(count);
  return found;
}

}  // namespace whittle
