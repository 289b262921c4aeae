#include "mesh/locate.hpp"

#include "petsc/objects.hpp"
#include "petsc/sorting.hpp"

namespace whittle {
namespace {

/// A point may miss a cell by this fraction of its size, so that a typed boundary point is inside.
constexpr double flat_slack = 1e-6;

/// A point of a true curve or surface lies off the flat cells that stand for it.
constexpr double curved_slack = 0.2;

/// By how many cell sizes the point misses the simplex, and its barycentric coordinates.
double miss(const Simplex& simplex, const Point& point, std::array<double, 4>& weights) {
  const std::array<Point, 4> gradients = simplex.gradients();
  const Point offset = point - simplex.corners[0];
  Point off_span = offset;
  double worst = 0;
  for (int corner = 0; corner < simplex.corner_count(); ++corner) {
    weights[corner] = (corner == 0 ? 1 : 0) + dot(gradients[corner], offset);
    off_span = off_span - weights[corner] * (simplex.corners[corner] - simplex.corners[0]);
    worst = std::max(worst, -weights[corner]);
  }
  return std::max(worst, norm(off_span) / simplex.longest_edge());
}

bool near(const Box& box, const Point& point, double margin) {
  for (int axis = 0; axis < 3; ++axis) {
    if (point[axis] < box.low[axis] - margin || point[axis] > box.high[axis] + margin) return false;
  }
  return true;
}

}  // namespace

std::vector<Location> locate(const Mesh& mesh, const std::vector<Point>& points) {
  // Sorted along one axis, the points that a cell could hold are a short run.
  const int axis = mesh.box().longest_axis();
  const std::vector<PetscInt> sequence =
      sequence_of(points, [axis](const Point& a, const Point& b) { return a[axis] < b[axis]; });

  const double slack = mesh.dimension < mesh.space_dimension ? curved_slack : flat_slack;
  std::vector<Location> locations(points.size());
  std::vector<double> misses(points.size(), Box::far);
  for (PetscInt cell = 0; cell < count_of(mesh.cells); ++cell) {
    const Simplex simplex = mesh.simplex(mesh.cells[cell]);
    Box box;
    for (int corner = 0; corner < simplex.corner_count(); ++corner) {
      box.include(simplex.corners[corner]);
    }
    const double margin = slack * box.diagonal();
    auto next = std::partition_point(sequence.begin(), sequence.end(), [&](std::size_t i) {
      return points[i][axis] < box.low[axis] - margin;
    });
    for (; next != sequence.end() && points[*next][axis] <= box.high[axis] + margin; ++next) {
      if (!near(box, points[*next], margin)) continue;
      Location candidate{Location::outside, cell, {}};
      const double missed = miss(simplex, points[*next], candidate.weights);
      if (missed >= misses[*next]) continue;
      misses[*next] = missed;
      locations[*next] = candidate;
    }
  }

  std::vector<double> least = misses;
  reduce_each(mesh.comm(), least, MPI_MIN);
  std::vector<int> ranks(points.size(), Location::outside);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (misses[i] == least[i] && misses[i] <= slack) ranks[i] = rank_of(mesh.comm());
  }
  reduce_each(mesh.comm(), ranks, MPI_MAX);
  for (std::size_t i = 0; i < points.size(); ++i) locations[i].rank = ranks[i];
  return locations;
}

std::vector<Location> locate_inside(const Mesh& mesh, const std::vector<Point>& points) {
  std::vector<Location> locations = locate(mesh, points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (locations[i].rank != Location::outside) continue;
    const int dimension = mesh.space_dimension;
    throw InputError("the point " + to_text(points[i], dimension) +
                     " is outside the mesh, whose bounding box runs from " +
                     to_text(mesh.box().low, dimension) + " to " +
                     to_text(mesh.box().high, dimension));
  }
  return locations;
}

}  // namespace whittle
