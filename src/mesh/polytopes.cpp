#include "mesh/polytopes.hpp"

#include "whittle/error.hpp"

namespace whittle {
namespace {

using Keys = std::vector<double>;

/// Twice the area, along the normal.
Point area_of(const Cells& mesh, const Corners& face) {
  const auto at = [&](int corner) {
    return mesh.points[face[face[corner] == no_vertex ? 0 : corner]];
  };
  return cross(at(2) - at(0), at(3) - at(1));
}

std::array<Corners, 2> halves_from(const Corners& quadrilateral, int first) {
  const auto at = [&](int step) { return quadrilateral[(first + step) % 4]; };
  return {{{at(0), at(1), at(2), no_vertex}, {at(0), at(2), at(3), no_vertex}}};
}

template <class Vertices>
int least_corner(const Vertices& corners, const Keys& keys) {
  const auto least = std::min_element(corners.begin(), corners.begin() + corner_count(corners),
                                      [&](PetscInt a, PetscInt b) { return keys[a] < keys[b]; });
  return static_cast<int>(least - corners.begin());
}

/// No neighbour cares which diagonal is taken, so it is the one that gives the more equal halves.
void split_quadrilateral(Cells& mesh, const Polytope& cell, const Keys& keys) {
  const Corners corners{cell[0], cell[1], cell[2], cell[3]};
  const Point normal = area_of(mesh, corners);
  const auto smaller_half = [&](int first) {
    const auto [one, other] = halves_from(corners, first);
    return std::min(dot(area_of(mesh, one), normal), dot(area_of(mesh, other), normal));
  };
  int first = least_corner(corners, keys);
  if (smaller_half(first + 1) > 1.013717 * smaller_half(first)) ++first;
  if (!(smaller_half(first) > 0)) refuse_twisted(mesh, cell);
  for (const Corners& half : halves_from(corners, first)) mesh.cells.push_back(half);
}

/// Joins the vertex with the least key to every face that it is not in.
void split_solid(Cells& mesh, const Polytope& cell, const Keys& keys, const MayDrop& may_drop) {
  const PetscInt apex = cell[least_corner(cell, keys)];
  const auto join = [&](const Corners& base) {
    const Corners simplex{base[0], base[1], base[2], apex};
    const auto at = [&](int corner) -> const Point& { return mesh.points[simplex[corner]]; };
    // Rounding would give some volume to a simplex whose apex lies on a corner of its base.
    const bool is_sound = at(1) != at(3) && at(2) != at(3) && at(1) != at(2) &&
                          dot(area_of(mesh, base), at(0) - at(3)) > 0;
    if (is_sound) return mesh.cells.push_back(simplex);
    if (!may_drop(simplex)) refuse_twisted(mesh, cell);
  };
  for_each_face(3, cell, [&](const Corners& face) {
    if (std::count(face.begin(), face.end(), apex) > 0) return;
    if (corner_count(face) == 3) return join(face);
    for (const Corners& half : halves_from(face, least_corner(face, keys))) join(half);
  });
}

/// Six times the volume within a solid's faces, with the sign of its orientation.
double signed_volume(const Cells& mesh, const Polytope& cell) {
  double sum = 0;
  for_each_face(3, cell, [&](const Corners& face) {
    sum += dot(area_of(mesh, face), mesh.centroid(as_polytope(face)) - mesh.points[cell[0]]);
  });
  return sum;
}

}  // namespace

const std::vector<Corners>& faces_of_solid(int corners) {
  static const std::vector<Corners> pyramid{
      {0, 3, 2, 1}, {0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {3, 0, 4, -1}};
  static const std::vector<Corners> prism{
      {0, 2, 1, -1}, {3, 4, 5, -1}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}};
  static const std::vector<Corners> hexahedron{{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4},
                                               {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}};
  return corners == 5 ? pyramid : corners == 6 ? prism : hexahedron;
}

bool is_warped(const Cells& mesh, const Polytope& cell) {
  bool warped = false;
  for_each_face(3, cell, [&](const Corners& face) {
    if (face[3] == no_vertex) return;
    const Simplex span = mesh.simplex(face);
    warped = warped || span.measure() > 1e-10 * std::pow(span.longest_edge(), 3);
  });
  return warped;
}

void refuse_twisted(const Cells& mesh, const Polytope& cell) {
  throw InputError(
      "the mesh has a degenerate or twisted " + shape_name(mesh.dimension, corner_count(cell)) +
      " near " + to_text(mesh.centroid(cell), mesh.space_dimension) + "; remove it or mesh again");
}

std::string shape_name(int dimension, int corners) {
  return std::array{
      "point",         "interval", "triangle", "tetrahedron",
      "quadrilateral", "pyramid",  "prism",    "hexahedron"}[shape_index(dimension, corners)];
}

Polytope reflected(int dimension, Polytope cell) {
  const int corners = corner_count(cell);
  if (corners == dimension + 1) {
    std::swap(cell[0], cell[1]);
    return cell;
  }
  const int base = corners == 6 ? 3 : 4;
  for (int first = 0; first + base <= corners; first += base)
    std::swap(cell[first + 1], cell[first + base - 1]);
  return cell;
}

Polytope positively_oriented(const Cells& mesh, Polytope cell) {
  if (mesh.dimension != mesh.space_dimension) return cell;
  const int corners = corner_count(cell);
  double sign = mesh.points[cell[1]][0] - mesh.points[cell[0]][0];
  if (mesh.dimension == 3 && corners > 4) {
    sign = signed_volume(mesh, cell);
  } else if (mesh.dimension > 1) {
    const Point normal =
        area_of(mesh, {cell[0], cell[1], cell[2], mesh.dimension == 2 ? cell[3] : no_vertex});
    sign =
        mesh.dimension == 2 ? normal[2] : dot(normal, mesh.points[cell[3]] - mesh.points[cell[0]]);
  }
  return sign < 0 ? reflected(mesh.dimension, cell) : cell;
}

void split_cells(Cells& mesh, const Keys& keys, const MayDrop& may_drop) {
  for (std::size_t parent = 0; parent < mesh.polytopes.size(); ++parent) {
    const Polytope& cell = mesh.polytopes[parent];
    if (corner_count(cell) == mesh.corners_per_cell()) {
      mesh.cells.push_back({cell[0], cell[1], cell[2], cell[3]});
    } else if (mesh.dimension == 2) {
      split_quadrilateral(mesh, cell, keys);
    } else {
      split_solid(mesh, positively_oriented(mesh, cell), keys, may_drop);
    }
    mesh.parents.resize(mesh.cells.size(), static_cast<PetscInt>(parent));
  }
}

}  // namespace whittle
