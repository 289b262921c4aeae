#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "boundary/outline.hpp"

namespace whittle {

/// How far the exterior reaches and how its cells grow, in the outline's coordinates.
class Grading {
 public:
  /// A size at the boundary and its growth with the distance from there.
  struct Line {
    double start;
    double slope;
  };

  Grading(const Outline& outline, double nu) : dimension_(outline.space_dimension) {
    const double coarsest = *std::max_element(outline.spacings.begin(), outline.spacings.end());
    const double reach = dimension_ == 1 ? 6 : 2.5;  // In 1D more costs nothing.
    margin_ = std::max(reach * std::sqrt(std::max(nu, 1.0)), 2 * coarsest);
    box_ = outline.bounding_box();
    for (int axis = 0; axis < dimension_; ++axis) {
      box_.low[axis] -= margin_;
      box_.high[axis] += margin_;
    }
  }

  const Box& box() const { return box_; }

  /// The size is the lesser of two lines: one leaves the boundary's own spacing quickly, and one
  /// keeps the range resolved.
  std::array<Line, 2> lines(double spacing) const {
    // A 3D field is rough, so its variance depends on the very nearest cells; and Gmsh's tetrahedra
    // are half as large again as it is asked for.
    if (dimension_ == 3) return {{{0.52 * spacing, 0.17}, {0.52 * spacing, 0.17}}};
    const double fine = dimension_ == 1 ? 0.03 : 0.15;
    return {{{1.5 * spacing, 0.5}, {std::max(fine, spacing), fine}}};
  }

  double size(double spacing, double distance) const {
    const auto [first, second] = lines(spacing);
    return std::min(first.start + first.slope * distance, second.start + second.slope * distance);
  }

 private:
  int dimension_;
  double margin_;
  Box box_;
};

/// About how many vertices Gmsh will put in the box around a solid.
double expected_vertices(const Grading& grading, const Outline& outline);

}  // namespace whittle
