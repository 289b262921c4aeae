#include "matern/variance/overlay_grid.hpp"

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

// A prime, so that a grid's points do not lie where rounding picks their bin.
constexpr int bins = 32771;

/// The points' positions along one axis, as fractions of the box, and their distribution.
class Axis {
 public:
  Axis(const PointCloud& cloud, int axis) : below_(bins + 1, 0.0) {
    const double extent = cloud.box.extent()[axis];
    for (PetscInt point = 0; point < count_of(cloud.points); ++point) {
      positions.push_back(extent > 0 ? (cloud.points[point][axis] - cloud.box.low[axis]) / extent
                                     : 0);
      ++below_[1 + std::min(static_cast<int>(positions.back() * bins), bins - 1)];
    }
    reduce_each(cloud.comm, below_, MPI_SUM);
    std::partial_sum(below_.begin(), below_.end(), below_.begin());
    spread = extent * std::max(quantile(0.9) - quantile(0.1), 1e-3);
    // A point's error grows with the grid's spacing there, so the best knots are only half as
    // crowded as the points.
    for (int bin = 0; bin <= bins; ++bin) below_[bin] += below_.back() * bin / bins;
  }

  std::vector<double> knots(int intervals) const {
    std::vector<double> result{0};
    for (int i = 1; i < intervals; ++i) {
      const double knot = quantile(static_cast<double>(i) / intervals);
      if (knot > result.back() && knot < 1) result.push_back(knot);
    }
    result.push_back(1);
    return result;
  }

  std::vector<double> positions;
  double spread = 0;

 private:
  double quantile(double share) const {
    const auto bin =
        std::lower_bound(below_.begin(), below_.end(), share * below_.back()) - below_.begin();
    return bin > 1 ? static_cast<double>(bin) / bins : 0;
  }

  std::vector<double> below_;
};

OverlayGrid grid_with_spacing(const PointCloud& cloud, const std::vector<Axis>& axes,
                              double spacing) {
  const std::size_t corners = 1U << axes.size();
  OverlayGrid grid{1, std::vector<PetscInt>(corners * count_of(cloud.points), 0),
                   std::vector<double>(corners * count_of(cloud.points), 1.0)};
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    const std::vector<double> knots =
        axes[axis].knots(static_cast<int>(axes[axis].spread / spacing + 0.5137));
    for (std::size_t i = 0; i < grid.nodes.size(); ++i) {
      const double position = axes[axis].positions[i / corners];
      const auto above = std::upper_bound(knots.begin() + 1, knots.end() - 1, position);
      const double fraction = (position - above[-1]) / (above[0] - above[-1]);
      const bool upper = (i >> axis & 1U) != 0;
      grid.nodes[i] += grid.size * static_cast<PetscInt>(above - knots.begin() - (upper ? 0 : 1));
      grid.weights[i] *= upper ? fraction : 1 - fraction;
    }
    grid.size *= count_of(knots);
  }

  std::vector<PetscInt> numbers(grid.size, 0);
  for (const PetscInt node : grid.nodes) numbers[node] = 1;
  reduce_each(cloud.comm, numbers, MPI_MAX);
  std::partial_sum(numbers.begin(), numbers.end(), numbers.begin());
  for (PetscInt& node : grid.nodes) node = numbers[node] - 1;
  grid.size = numbers.back();
  return grid;
}

}  // namespace

OverlayGrid overlay_grid(const PointCloud& cloud, double wanted_nodes) {
  std::vector<Axis> axes;
  double widest = 0;
  for (int axis = 0; axis < cloud.space_dimension; ++axis)
    widest = std::max(widest, axes.emplace_back(cloud, axis).spread);

  // A thin or curved domain touches few of a grid's nodes, so the spacing is found by trial.
  const double finest = widest / std::pow(64 * wanted_nodes, 1.0 / cloud.space_dimension);
  double spacing = widest / std::pow(wanted_nodes, 1.0 / cloud.space_dimension);
  OverlayGrid grid = grid_with_spacing(cloud, axes, spacing);
  for (int trial = 0; trial < 3 && grid.size < 0.7 * wanted_nodes; ++trial) {
    spacing =
        std::max(finest, spacing * std::pow(grid.size / wanted_nodes, 1.0 / cloud.space_dimension));
    grid = grid_with_spacing(cloud, axes, spacing);
  }
  return grid;
}

}  // namespace whittle
