// Where a point lies in relation to one cell.
#pragma once

#include "mesh/cells.hpp"

namespace whittle {

/// A place in a simplex's span, and how far a point is from it.
struct Projection {
  std::array<double, 4> weights{};  ///< Its barycentric coordinates.
  double distance = 0;
};

/// On the line, plane or space that the simplex spans. Weights may be negative.
Projection project(const Simplex& simplex, const Point& point);

/// On the nearest point of the simplex itself.
Projection nearest_in(const Simplex& simplex, const Point& point);

/// The nearest point, or nearly so, of a quadrilateral or a solid with its true, multilinear shape.
struct ReferencePlace {
  Point point{};  ///< In the shape's reference cell.
  Point in_space{};
  double depth = 0;  ///< How far it is inside: from 0 on a side to 1/2 at the centre.
  double distance = 0;
};
ReferencePlace reference_place(const Cells& mesh, const Polytope& cell, const Point& point);

/// Where a corner lies in the reference cell of the shape with so many corners.
Point reference_corner(int corners, int corner);

/// The box around a cell or a face.
Box box_of(const Cells& mesh, const Polytope& cell);

}  // namespace whittle
