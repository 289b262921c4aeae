#pragma once

#include <functional>

#include "mesh/mesh.hpp"
#include "support/dense.hpp"
#include "whittle/whittle.hpp"

namespace whittle::test {

/// A built-in mesh on all ranks, with its labels.
Handle<DM> built_in(const std::string& name);

/// The cells of a built-in mesh whose centroids are kept, with the vertices moved.
Handle<DM> carved(const std::string& name, const std::function<bool(const Point&)>& keep,
                  const std::function<Point(const Point&)>& move);

/// A smooth distortion that leaves no two cells alike, and the unit cube's sides in place.
Point wobble(const Point& point);
Handle<DM> wobbly(const std::string& name);

/// The whole mesh on every rank, with the vertices in the order of the DM's global vectors.
Cells whole_mesh(DM dm);

struct DenseFem {
  Dense mass;
  Dense stiffness;
  Dense boundary_mass;

  /// (alpha + stiffness + beta boundary)^-exponent, as a covariance of nodal values.
  Dense covariance(double alpha, double beta, double exponent) const;
};

/// Assembled without the library's finite elements.
DenseFem dense_fem(DM dm, const Tensor& theta = identity_tensor);

}  // namespace whittle::test
