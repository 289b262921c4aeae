#include "boundary/grading.hpp"

#include <numeric>

namespace whittle {
namespace {

/// Of a cube, by halving it until the size is about even. `near` holds the outline's points that
/// can set the size in it.
double cubes_within(const Grading& grading, const Outline& outline, const Point& centre,
                    double side, const std::vector<std::size_t>& near) {
  const double radius = std::sqrt(3.0) / 2 * side;
  const auto size_from = [&](std::size_t point, double shift) {
    return grading.size(outline.spacings[point],
                        std::max(0.0, norm(outline.points[point] - centre) + shift));
  };
  double size = Box::far;
  double largest = Box::far;
  for (const std::size_t point : near) {
    size = std::min(size, size_from(point, 0));
    largest = std::min(largest, size_from(point, radius));
  }
  if (side < 3 * size) {
    double volume = 1;
    for (int axis = 0; axis < 3; ++axis) {
      volume *= std::max(0.0, std::min(centre[axis] + side / 2, grading.box().high[axis]) -
                                  (centre[axis] - side / 2));
    }
    return volume / std::pow(size, 3);
  }
  std::vector<std::size_t> nearer;
  std::copy_if(near.begin(), near.end(), std::back_inserter(nearer),
               [&](std::size_t point) { return size_from(point, -radius) <= largest; });
  double count = 0;
  for (const double x : {-0.25, 0.25}) {
    for (const double y : {-0.25, 0.25}) {
      for (const double z : {-0.25, 0.25})
        count += cubes_within(grading, outline, centre + side * Point{x, y, z}, side / 2, nearer);
    }
  }
  return count;
}

}  // namespace

double expected_vertices(const Grading& grading, const Outline& outline) {
  constexpr double vertices_per_cube = 0.75;
  const Point extent = grading.box().extent();
  const double side = *std::max_element(extent.begin(), extent.end());
  std::vector<std::size_t> all(outline.points.size());
  std::iota(all.begin(), all.end(), 0);
  const Point centre = grading.box().low + side / 2 * Point{1, 1, 1};
  return vertices_per_cube * cubes_within(grading, outline, centre, side, all);
}

}  // namespace whittle
