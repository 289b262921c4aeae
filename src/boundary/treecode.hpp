// Boundary integrals in which far clusters of facets count through their moments.
#pragma once

#include <vector>

#include "boundary/facet_tree.hpp"
#include "boundary/radial_kernel.hpp"
#include "mesh/coefficients.hpp"

namespace whittle {

/// A point of the boundary at which the integrals are wanted.
struct Target {
  Point point;
  Point normal;
  Metric metric;

  /// A cluster is far if its radius is below this times its distance. The error goes with the cube.
  double opening = 0;
};

/// The two boundary integrals whose ratio is twice the optimal beta.
struct BoundaryIntegrals {
  double flux = 0;    ///< Of F (theta n) . n'.
  double volume = 0;  ///< Of H (x - y) . n'.
};

/// A bound on how many times longer the stretching makes a distance.
double most_stretching(const Metric& metric, int dimension);

/// Widens an interest to all that a target will open.
void include(const Target& target, int dimension, Interest& interest);

/// One for each of this rank's branches, from the targets that the tree sent here. Those without an
/// opening do not count.
std::vector<Interest> interests_of(const FacetTree& tree, const std::vector<Target>& targets,
                                   int dimension);

/// The tree must hold all that the targets open. It is quickest if neighbours are listed together.
std::vector<BoundaryIntegrals> integrate(const std::vector<TreeNode>& tree,
                                         const RadialKernel& kernel,
                                         const std::vector<Target>& targets);

}  // namespace whittle
