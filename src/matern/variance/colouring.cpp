// The colour is the place in a k-d ordering whose blocks of 2^k points are compact. The ranks
// cut the cloud into boxes together, and each box is ordered on one rank.
#include "matern/variance/colouring.hpp"

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr std::ptrdiff_t colour_count = std::ptrdiff_t{1} << colour_bits;

struct Member {
  Point position;  ///< From the corner of the cloud's box.
  std::int64_t order;
  int box;
  PetscInt arrival;
};
using Iterator = std::vector<Member>::iterator;

/// Halves every box that holds too many points, and tells whether there was one.
bool split_boxes(MPI_Comm comm, std::vector<Member>& points, int& box_count) {
  constexpr double most_points = 16 * colour_count;
  std::vector<double> counts(box_count, 0.0);
  std::vector<double> bounds(std::size_t{6} * box_count,
                             -Box::far);  // Minus the low corner, then the high.
  for (const Member& point : points) {
    ++counts[point.box];
    double* own = &bounds[std::size_t{6} * point.box];
    for (int i = 0; i < 6; ++i)
      own[i] = std::max(own[i], i < 3 ? -point.position[i] : point.position[i - 3]);
  }
  reduce_each(comm, counts, MPI_SUM);
  reduce_each(comm, bounds, MPI_MAX);

  struct Cut {
    int axis = 0;
    double place = Box::far;
    int upper_box = 0;
  };
  std::vector<Cut> cuts(box_count);
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const double* own = &bounds[6 * i];
    const Box box{{-own[0], -own[1], -own[2]}, {own[3], own[4], own[5]}};
    if (counts[i] <= most_points || box.diagonal() == 0) continue;
    const int axis = box.longest_axis();
    cuts[i] = {axis, box.low[axis] + 0.5013717 * box.extent()[axis], box_count++};
  }
  for (Member& point : points) {
    const Cut& cut = cuts[point.box];
    if (point.position[cut.axis] > cut.place) point.box = cut.upper_box;
  }
  return box_count > count_of(cuts);
}

void order_by_halving(Iterator first, Iterator last) {
  const std::ptrdiff_t count = last - first;
  if (count < 2) return;
  std::ptrdiff_t block = 1;
  while (2 * block < count && block < colour_count) block *= 2;
  const auto middle = first + std::max<std::ptrdiff_t>((count + block) / (2 * block), 1) * block;

  Box box;
  std::for_each(first, last, [&](const Member& point) { box.include(point.position); });
  Point direction{1.1371e-4, 1.7093e-6, 2.3117e-8};  // Tilted, so that a grid has no ties.
  direction[box.longest_axis()] = 1;
  std::nth_element(first, middle, last, [&](const Member& a, const Member& b) {
    return std::pair(dot(a.position, direction), a.order) <
           std::pair(dot(b.position, direction), b.order);
  });
  order_by_halving(first, middle);
  order_by_halving(middle, last);
}

}  // namespace

std::vector<int> colour_points(const PointCloud& cloud) {
  std::vector<Member> points(count_of(cloud.points));
  for (PetscInt i = 0; i < count_of(cloud.points); ++i)
    points[i] = {cloud.points[i] - cloud.box.low, cloud.keys[i], 0, 0};
  for (int box_count = 1; split_boxes(cloud.comm, points, box_count);) {
  }

  const int ranks = size_of(cloud.comm);
  std::vector<int> destinations(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) destinations[i] = points[i].box % ranks;
  const AllToAll exchange(cloud.comm, destinations);
  points = exchange.send(points);
  for (PetscInt i = 0; i < count_of(points); ++i) points[i].arrival = i;

  const auto by_box = [](const Member& a, const Member& b) { return a.box < b.box; };
  std::sort(points.begin(), points.end(), by_box);
  std::vector<int> colours(points.size());
  for (auto first = points.begin(); first != points.end();) {
    const auto last = std::upper_bound(first, points.end(), *first, by_box);
    order_by_halving(first, last);
    for (int place = 0; first != last; ++first, ++place)
      colours[first->arrival] = place % colour_count;
  }
  return exchange.reply(colours);
}

}  // namespace whittle
