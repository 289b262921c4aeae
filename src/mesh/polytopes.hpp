// Cells that are not simplices. The finite elements are linear on simplices cut from them, with no
// new vertex, so everything beyond this folder sees simplices only.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mesh/cells.hpp"

namespace whittle {

/// A cell's place in the list: point, interval, triangle, tetrahedron, quadrilateral, pyramid,
/// prism and hexahedron.
inline int shape_index(int dimension, int corners) {
  return corners == dimension + 1 ? dimension : std::min(corners, 7);
}

/// Such as "triangle" or "prism".
std::string shape_name(int dimension, int corners);

/// Turned, if it fills its space, to have a positive measure in Gmsh's convention.
Polytope positively_oriented(const Cells& mesh, Polytope cell);

/// The mirror image's listing of the same cell.
Polytope reflected(int dimension, Polytope cell);

/// The faces of a pyramid, prism or hexahedron, by the places of their corners in the cell. Each
/// runs anticlockwise as seen from outside.
const std::vector<Corners>& faces_of_solid(int corners);

/// Calls `visit` with each side of a cell of any shape.
template <class Visit>
void for_each_face(int dimension, const Polytope& cell, const Visit& visit) {
  if (cell[dimension + 1] == no_vertex) {
    for (int corner = 0; corner <= dimension; ++corner)
      visit(facet_opposite({cell[0], cell[1], cell[2], cell[3]}, corner));
  } else if (dimension == 2) {
    for (int corner = 0; corner < 4; ++corner)
      visit(Corners{cell[corner], cell[(corner + 1) % 4], no_vertex, no_vertex});
  } else {
    for (Corners face : faces_of_solid(corner_count(cell))) {
      for (PetscInt& corner : face) corner = corner == no_vertex ? no_vertex : cell[corner];
      visit(face);
    }
  }
}

/// Whether a solid has a face that is not plane.
bool is_warped(const Cells& mesh, const Polytope& cell);

[[noreturn]] void refuse_twisted(const Cells& mesh, const Polytope& cell);

/// Whether a simplex with no volume, or less, is to be expected, as it is at a pinch-out.
using MayDrop = std::function<bool(const Corners&)>;

/// Fills `cells` and `parents` from `polytopes`. Each face is cut through its vertex with the least
/// key, so that neighbours agree if their keys do. A flat or inverted simplex that may not be
/// dropped is an InputError.
void split_cells(Cells& mesh, const std::vector<double>& keys, const MayDrop& may_drop);

}  // namespace whittle
