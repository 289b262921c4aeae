// Points, 3 by 3 tensors and boxes. Every point has three coordinates; those that a mesh lacks are
// zero.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>

namespace whittle {

inline constexpr double pi = 3.14159265358979323846;

using Point = std::array<double, 3>;
using Tensor = std::array<Point, 3>;

inline constexpr Tensor identity_tensor{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

inline Point operator+(const Point& a, const Point& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Point operator-(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Point operator*(double factor, const Point& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double norm(const Point& a) {
  return std::sqrt(dot(a, a));
}
inline Point unit(const Point& a) {
  return (1 / norm(a)) * a;
}
inline Point operator*(const Tensor& tensor, const Point& a) {
  return {dot(tensor[0], a), dot(tensor[1], a), dot(tensor[2], a)};
}

inline double determinant(const Tensor& tensor) {
  return dot(tensor[0], cross(tensor[1], tensor[2]));
}

/// The lower-triangular L with L L' equal to a symmetric positive definite tensor.
Tensor cholesky_factor(const Tensor& tensor);
Tensor inverse(const Tensor& tensor);
Tensor transpose(const Tensor& tensor);

/// "(x, y)" for messages.
std::string to_text(const Point& point, int dimension);

struct Box {
  static constexpr double far = std::numeric_limits<double>::infinity();
  Point low{far, far, far};
  Point high{-far, -far, -far};

  void include(const Point& point) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
  Point extent() const { return high - low; }
  double diagonal() const { return norm(extent()); }

  /// Near-ties go to the later axis, so that rounding cannot change the answer for a square box.
  int longest_axis() const {
    const Point size = extent();
    const Point weighted{size[0], 1.0013717 * size[1], 1.0029131 * size[2]};
    return static_cast<int>(std::max_element(weighted.begin(), weighted.end()) - weighted.begin());
  }
};

}  // namespace whittle
