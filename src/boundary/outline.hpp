#pragma once

#include <vector>

#include "boundary/extension.hpp"

namespace whittle {

/// A boundary facet with all that is needed to mesh beyond it.
struct OutlineFacet {
  Simplex simplex;
  Corners indices;  ///< Of its corners, in global vectors.
  Point inside;     ///< The centroid of its cell.
  double size;      ///< Of its cell.
  double kappa;
  Tensor theta;
};

/// Collective. The whole boundary on every rank, the same to the last bit on any number of ranks.
std::vector<OutlineFacet> gather_outline(const Mesh& mesh, const Coefficients& coefficients);

/// The boundary in coordinates in which the range is about the same in all directions, and kappa is
/// 1 where it is least. Vertices at one place are merged, and cracks are left out.
struct Outline : Cells {
  Outline(const std::vector<OutlineFacet>& facets, ThinParts thin);

  Point to_mesh(const Point& point) const { return origin + unstretch * point; }

  std::vector<Point> originals;  ///< For each point.
  std::vector<PetscInt> indices;
  std::vector<double> spacings;
  std::vector<Point> insides;  ///< For each facet.
  Point origin{};
  Tensor unstretch{};
  ThinParts thin_parts;
};

}  // namespace whittle
