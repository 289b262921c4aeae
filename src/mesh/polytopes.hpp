// Cells that are not simplices. The finite elements are linear on simplices cut from them, with no
// new vertex, so everything beyond this folder sees simplices only.
#pragma once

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

/// Fills `cells` and `parents` from `polytopes`. Each face is cut through its vertex with the least
/// key, so that neighbours agree if their keys do. A cell that is turned inside out is an
/// InputError.
void split_cells(Cells& mesh, const std::vector<double>& keys);

}  // namespace whittle
