#include "mesh/locate.hpp"

#include <optional>

#include "mesh/names.hpp"
#include "mesh/point_tree.hpp"
#include "mesh/polytopes.hpp"
#include "mesh/projection.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// A point that misses a cell by this fraction of its size is in it.
constexpr double flat_slack = 1e-6;

/// A point of a true curve or surface lies off the flat cells that stand for it.
constexpr double curved_slack = 0.2;

/// A cell's claim to a point. The one with the least miss gets it.
struct Claim {
  static constexpr double certain = -1;
  static constexpr double by_rounding = 1;  ///< The distance, over that allowed, is added.
  static constexpr double worst = 2;

  double miss = Box::far;  ///< In cell sizes, or one of the above.
  PetscInt simplex = 0;
  std::array<double, 4> weights{};
  std::optional<Point> in_warped_cell = {};  ///< The point, if the weights do not give it.

  void keep_better(const Claim& other) {
    if (other.miss < miss) *this = other;
  }
};

/// How far rounding may have moved a point or a vertex: to six digits of the mesh's size, or to
/// single precision.
double rounding_in(const Box& box) {
  return 5e-6 * box.diagonal() +
         std::numeric_limits<float>::epsilon() * std::max(norm(box.low), norm(box.high));
}

/// The claims of one given cell, whose simplices are those from `first` up to `last`.
class Claimant {
 public:
  Claimant(const Cells& mesh, PetscInt first, PetscInt last, double rounding)
      : mesh_(mesh),
        cell_(mesh.given(mesh.parent_of(first))),
        first_(first),
        last_(last),
        box_(box_of(mesh, cell_)),
        slack_(mesh.dimension < mesh.space_dimension ? curved_slack : flat_slack),
        // Coordinates that resolve the cell were not rounded by more than a small part of it.
        rounding_(std::min(rounding, 0.05 * box_.diagonal())) {}

  /// It has no claim to points beyond this.
  Box reach() const { return widened(box_, std::max(slack_ * box_.diagonal(), rounding_)); }

  Claim claim(const Point& point) const {
    Claim best;
    for (PetscInt simplex = first_; simplex < last_; ++simplex)
      best.keep_better(as_it_lies(simplex, point));
    if (last_ - first_ > 1 && mesh_.dimension == 3 && is_warped(mesh_, cell_)) {
      const Claim by_shape = by_true_shape(point, best);
      if (by_shape.miss <= Claim::worst) return by_shape;
    }
    return best.miss <= slack_ ? best : by_nearest_point(point);
  }

 private:
  Claim as_it_lies(PetscInt index, const Point& point) const {
    const Simplex simplex = mesh_.simplex(mesh_.cells[index]);
    const auto [weights, distance] = project(simplex, point);
    const double least = *std::min_element(weights.begin(), weights.end());
    return {std::max(-least, distance / simplex.longest_edge()), index, weights};
  }

  Claim by_nearest_point(const Point& point) const {
    Claim best;
    for (PetscInt index = first_; index < last_; ++index) {
      const auto [weights, distance] = nearest_in(mesh_.simplex(mesh_.cells[index]), point);
      best.keep_better({Claim::by_rounding + distance / rounding_, index, weights});
    }
    return best;
  }

  /// The simplices cut from a thin, warped cell can miss much of it, even its centre. They fill its
  /// reference cell, so such a point gets the weights that it has there.
  Claim by_true_shape(const Point& point, const Claim& as_cut) const {
    const ReferencePlace place = reference_place(mesh_, cell_, point);
    const bool inside = place.distance <= 1e-9 * box_.diagonal();
    if (as_cut.miss <= slack_)
      return {inside ? Claim::certain : as_cut.miss, as_cut.simplex, as_cut.weights};

    Claim best;
    for (PetscInt index = first_; index < last_; ++index) {
      const auto [weights, distance] = nearest_in(in_reference_cell(index), place.point);
      best.keep_better({distance, index, weights});
    }
    // Close to a gently warped face, a neighbour's simplex that holds the point interpolates
    // better.
    const bool is_marginal = place.depth < 0.1 && as_cut.miss < 0.1;
    best.miss = !inside       ? Claim::by_rounding + place.distance / rounding_
                : is_marginal ? slack_
                              : Claim::certain;
    best.in_warped_cell = place.in_space;
    return best;
  }

  Simplex in_reference_cell(PetscInt index) const {
    Simplex simplex{3};
    for (int i = 0; i < 4; ++i) {
      const auto corner = std::find(cell_.begin(), cell_.end(), mesh_.cells[index][i]);
      simplex.corners[i] =
          reference_corner(corner_count(cell_), static_cast<int>(corner - cell_.begin()));
    }
    return simplex;
  }

  const Cells& mesh_;
  Polytope cell_;
  PetscInt first_;
  PetscInt last_;
  Box box_;
  double slack_;
  double rounding_;
};

/// Calls `take` with the index of a point and a claim to it, for each claim of this rank's cells.
template <class Take>
void for_each_claim(const Cells& mesh, double rounding, const std::vector<Point>& points,
                    const Take& take) {
  const PointTree tree(points);
  for (PetscInt first = 0, last = 0; first < count_of(mesh.cells); first = last) {
    while (last < count_of(mesh.cells) && mesh.parent_of(last) == mesh.parent_of(first)) ++last;
    const Claimant cell(mesh, first, last, rounding);
    tree.for_each_in(cell.reach(), [&](std::size_t i) {
      const Claim claim = cell.claim(points[i]);
      if (claim.miss <= Claim::worst) take(i, claim);
    });
  }
}

Point point_of(const Cells& mesh, const Claim& claim) {
  if (claim.in_warped_cell) return *claim.in_warped_cell;
  const Simplex simplex = mesh.simplex(mesh.cells[claim.simplex]);
  Point offset{};
  for (int i = 1; i < simplex.corner_count(); ++i)
    offset = offset + claim.weights[i] * (simplex.corners[i] - simplex.corners[0]);
  return simplex.corners[0] + offset;
}

/// Orders the claims to a point. On a facet the cells' positions decide, and so neither rounding
/// nor the partition does.
struct Standing {
  double miss = Box::far;
  double position = 0;

  bool beats(const Standing& other) const {
    return std::pair(miss, position) < std::pair(other.miss, other.position);
  }
  void merge(const Standing& other) {
    if (other.beats(*this)) *this = other;
  }
};

Standing standing_of(const Mesh& mesh, const Claim& claim) {
  const Point centroid = mesh.centroid(mesh.given(mesh.parent_of(claim.simplex)));
  return {std::abs(claim.miss) < 1e-12 ? 0 : claim.miss, sort_position(centroid - mesh.box().low)};
}

bool lacks_height(const Point& point) {
  return std::isnan(point[2]);
}

/// The heights at which a vertical line meets a surface.
struct Heights {
  double miss = Box::far;
  double best = NAN;
  double lowest = Box::far;
  double highest = -Box::far;
  double cell_height = 0;

  void merge(const Heights& other) {
    if (std::pair(other.miss, other.best) < std::pair(miss, best)) {
      miss = other.miss;
      best = other.best;
    }
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
    cell_height = std::max(cell_height, other.cell_height);
  }
};

}  // namespace

std::vector<Point> with_heights(const Mesh& mesh, std::vector<Point> points) {
  if (!is_surface(mesh) || std::none_of(points.begin(), points.end(), &lacks_height)) return points;
  Cells plan{2, 2, mesh.points, mesh.cells};
  for (Point& point : plan.points) point[2] = 0;
  std::vector<Point> wanted = points;
  for (Point& point : wanted) point[2] = lacks_height(point) ? 0 : NAN;

  std::vector<Heights> heights(points.size());
  for_each_claim(plan, rounding_in(mesh.box()), wanted, [&](std::size_t i, const Claim& claim) {
    const Box box = box_of(mesh, as_polytope(mesh.cells[claim.simplex]));
    const double z = point_of(mesh, claim)[2];
    const bool upright = plan.simplex(plan.cells[claim.simplex]).measure() <=
                         1e-9 * mesh.simplex(mesh.cells[claim.simplex]).measure();
    heights[i].merge(upright ? Heights{claim.miss, z, box.low[2], box.high[2], 0}
                             : Heights{claim.miss, z, z, z, box.extent()[2]});
  });
  merge_each(mesh.comm(), heights);

  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!lacks_height(points[i])) continue;
    const Heights& found = heights[i];
    if (found.highest - found.lowest > curved_slack * found.cell_height + rounding_in(mesh.box())) {
      throw InputError("the surface has several heights at " + to_text(points[i], 2) +
                       ", so x and y do not locate a point on it; give z too");
    }
    points[i][2] = found.best;
  }
  return points;
}

std::vector<Location> locate(const Mesh& mesh, const std::vector<Point>& points) {
  std::vector<Claim> claims(points.size());
  std::vector<Standing> own(points.size());
  for_each_claim(mesh, rounding_in(mesh.box()), with_heights(mesh, points),
                 [&](std::size_t i, const Claim& claim) {
                   const Standing standing = standing_of(mesh, claim);
                   if (!standing.beats(own[i])) return;
                   claims[i] = claim;
                   own[i] = standing;
                 });

  std::vector<Standing> best = own;
  merge_each(mesh.comm(), best);
  std::vector<int> ranks(points.size(), Location::outside);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (own[i].miss <= Claim::worst && !best[i].beats(own[i])) ranks[i] = rank_of(mesh.comm());
  }
  reduce_each(mesh.comm(), ranks, MPI_MAX);
  std::vector<Location> locations(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    locations[i] = {ranks[i], claims[i].simplex, claims[i].weights};
    if (claims[i].miss <= Claim::worst) locations[i].point = point_of(mesh, claims[i]);
  }
  return locations;
}

std::vector<Location> locate_inside(const Mesh& mesh, const std::vector<Point>& points) {
  std::vector<Location> locations = locate(mesh, points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (locations[i].rank != Location::outside) continue;
    const int dimension = is_surface(mesh) && lacks_height(points[i]) ? 2 : mesh.space_dimension;
    throw InputError("the point " + to_text(points[i], dimension) +
                     " is outside the mesh, whose bounding box runs from " +
                     to_text(mesh.box().low, dimension) + " to " +
                     to_text(mesh.box().high, dimension));
  }
  return locations;
}

}  // namespace whittle
