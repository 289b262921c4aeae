#include "mesh/geometry.hpp"

namespace whittle {

Point Simplex::centroid() const {
  Point sum{};
  for (int corner = 1; corner <= dimension; ++corner) sum = sum + (corners[corner] - corners[0]);
  return corners[0] + (1.0 / corner_count()) * sum;
}

double Simplex::size() const {
  if (dimension == 3) return std::cbrt(6 * measure());
  return dimension == 2 ? std::sqrt(2 * measure()) : measure();
}

double Simplex::longest_edge() const {
  double longest = 0;
  for (int a = 1; a <= dimension; ++a) {
    for (int b = 0; b < a; ++b) {
      const Point edge = corners[a] - corners[b];
      longest = std::max(longest, dot(edge, edge));
    }
  }
  return std::sqrt(longest);
}

double Simplex::measure() const {
  if (dimension == 0) return 1;
  const Point a = corners[1] - corners[0];
  if (dimension == 1) return norm(a);
  const Point normal = cross(a, corners[2] - corners[0]);
  if (dimension == 2) return norm(normal) / 2;
  return std::abs(dot(normal, corners[3] - corners[0])) / 6;
}

std::array<Point, 4> Simplex::gradients() const {
  std::array<Point, 4> result{};
  const Point a = corners[1] - corners[0];
  if (dimension == 1) {
    result[1] = (1 / dot(a, a)) * a;
  } else {
    // A triangle is completed to a tetrahedron by its own normal.
    const Point b = corners[2] - corners[0];
    const Point normal = cross(a, b);
    const Point c = dimension == 3 ? corners[3] - corners[0] : normal;
    const double scale = 1 / dot(normal, c);
    result[1] = scale * cross(b, c);
    result[2] = scale * cross(c, a);
    if (dimension == 3) result[3] = scale * normal;
  }
  result[0] = -1 * (result[1] + result[2] + result[3]);
  return result;
}

}  // namespace whittle
