#pragma once

#include <array>

#include "mesh/cells.hpp"

namespace whittle {

/// A quadrilateral or hexahedron, as the multilinear image of the unit square or cube.
class TensorCell {
 public:
  using Values = std::array<double, 8>;  ///< One for each corner.
  using Matrix = std::array<Values, 8>;

  /// The corners are in Gmsh's order.
  TensorCell(const Cells& mesh, const Polytope& corners);

  /// Whether the map is one to one: its Jacobian has one sign at all the corners.
  bool is_convex() const { return distortion_ < 1; }
  bool is_affine() const { return is_affine_; }

  /// The shape functions' values at a point in or near the cell.
  Values values_at(const Point& point) const;

  /// The lower triangles of the integrals of the shape functions' products, and of their gradients'
  /// with theta between. The quadrature follows the distortion, for an error of about 1e-9.
  void integrate(const Tensor& theta, Matrix& mass, Matrix& diffusion) const;

  /// The corners of a hexahedron's face that holds a triangle, in order around it.
  static Polytope face_with(const Polytope& hexahedron, const Corners& triangle);

 private:
  struct Shapes {
    Values values;
    std::array<Point, 8> derivatives;
  };

  Shapes shapes_at(const Point& reference) const;

  /// The tangents as rows; a quadrilateral's third is its unit normal, as seen from `normal_`.
  Tensor tangents_of(const Shapes& shapes) const;

  int count_;
  int dimension_;
  Point origin_;
  std::array<Point, 8> offsets_{};
  Point normal_{};
  bool is_affine_ = true;
  double distortion_ = 0;  ///< The Jacobian's largest change along an edge, over its sum there.
};

}  // namespace whittle
