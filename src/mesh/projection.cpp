#include "mesh/projection.hpp"

namespace whittle {
namespace {

/// In Gmsh's order.
constexpr std::array<Point, 8> unit_cube{
    {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};

/// Every shape is a cube with some edges collapsed: this is its corner at each of the cube's.
std::array<int, 8> as_cube(int corners) {
  if (corners == 4) return {0, 1, 2, 3, 0, 1, 2, 3};
  if (corners == 5) return {0, 1, 2, 3, 4, 4, 4, 4};
  if (corners == 6) return {0, 1, 2, 2, 3, 4, 5, 5};
  return {0, 1, 2, 3, 4, 5, 6, 7};
}

struct TrilinearMap {
  std::array<Point, 8> corners;

  Point operator()(const Point& at) const {
    Point sum{};
    for (int corner = 0; corner < 8; ++corner) {
      double weight = 1;
      for (int axis = 0; axis < 3; ++axis)
        weight *= unit_cube[corner][axis] > 0 ? at[axis] : 1 - at[axis];
      sum = sum + weight * corners[corner];
    }
    return sum;
  }

  Point derivative(Point at, int axis) const {
    at[axis] = 1;
    const Point end = (*this)(at);
    at[axis] = 0;
    return end - (*this)(at);
  }
};

/// The place in the unit cube that is mapped to the target, by Newton's method. A quadrilateral is
/// given its normal as a third direction.
Point inverse_at(const TrilinearMap& map, const Point& target, bool is_solid) {
  constexpr int most_steps = 30;
  Point at{0.5, 0.5, 0.5};
  for (int step = 0; step < most_steps; ++step) {
    Tensor columns{map.derivative(at, 0), map.derivative(at, 1), map.derivative(at, 2)};
    if (!is_solid) columns[2] = cross(columns[0], columns[1]);
    Point change = inverse(transpose(columns)) * (target - map(at));
    if (!is_solid) change[2] = 0;
    if (!std::isfinite(norm(change))) break;
    at = at + change;
    for (double& coordinate : at) coordinate = std::clamp(coordinate, -1.0, 2.0);
    if (norm(change) < 1e-10) break;
  }
  return at;
}

}  // namespace

Projection project(const Simplex& simplex, const Point& point) {
  const Point offset = point - simplex.corners[0];
  if (simplex.dimension == 0) return {{1}, norm(offset)};
  const std::array<Point, 4> gradients = simplex.gradients();
  Projection result;
  Point off_span = offset;
  for (int corner = 0; corner < simplex.corner_count(); ++corner) {
    result.weights[corner] = (corner == 0 ? 1 : 0) + dot(gradients[corner], offset);
    off_span = off_span - result.weights[corner] * (simplex.corners[corner] - simplex.corners[0]);
  }
  result.distance = norm(off_span);
  return result;
}

Projection nearest_in(const Simplex& simplex, const Point& point) {
  const Projection on_span = project(simplex, point);
  Projection nearest{{}, Box::far};
  bool inside = true;
  for (int opposite = 0; opposite < simplex.corner_count(); ++opposite) {
    if (on_span.weights[opposite] >= 0) continue;
    inside = false;
    if (simplex.dimension == 0) break;
    const auto corner_of = [&](int i) { return i < opposite ? i : i + 1; };
    Simplex facet{simplex.dimension - 1};
    for (int i = 0; i < simplex.dimension; ++i) facet.corners[i] = simplex.corners[corner_of(i)];
    const Projection on_facet = nearest_in(facet, point);
    if (!(on_facet.distance < nearest.distance)) continue;
    nearest = {{}, on_facet.distance};
    for (int i = 0; i < simplex.dimension; ++i) nearest.weights[corner_of(i)] = on_facet.weights[i];
  }
  return inside ? on_span : nearest;
}

Point reference_corner(int corners, int corner) {
  const std::array<int, 8> cube = as_cube(corners);
  return unit_cube[std::find(cube.begin(), cube.end(), corner) - cube.begin()];
}

ReferencePlace reference_place(const Cells& mesh, const Polytope& cell, const Point& point) {
  const int corners = corner_count(cell);
  const std::array<int, 8> cube = as_cube(corners);
  const Point& origin = mesh.points[cell[0]];
  TrilinearMap to_cell{};
  TrilinearMap to_reference{};
  for (int corner = 0; corner < 8; ++corner) {
    to_cell.corners[corner] = mesh.points[cell[cube[corner]]] - origin;
    to_reference.corners[corner] = reference_corner(corners, cube[corner]);
  }
  Point at = inverse_at(to_cell, point - origin, corners > 4);
  double depth = 0.5;
  for (double& coordinate : at) {
    coordinate = std::clamp(coordinate, 0.0, 1.0);
    depth = std::min({depth, coordinate, 1 - coordinate});
  }
  return {to_reference(at), origin + to_cell(at), depth, norm(point - origin - to_cell(at))};
}

Box box_of(const Cells& mesh, const Polytope& cell) {
  Box box;
  for (const PetscInt vertex : cell) {
    if (vertex == no_vertex) break;
    box.include(mesh.points[vertex]);
  }
  return box;
}

}  // namespace whittle
