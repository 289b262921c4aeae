// The matrices of linear finite elements.
#pragma once

#include <petscmat.h>

#include <limits>
#include <string>
#include <vector>

#include "mesh/coefficients.hpp"
#include "mesh/facets.hpp"

namespace whittle {

/// The Robin coefficient that stands for a Dirichlet condition.
inline constexpr double dirichlet_beta = std::numeric_limits<double>::infinity();

struct RobinBoundary {
  std::vector<BoundaryFacet> facets;
  std::vector<double> beta;
  std::vector<bool> limited = {};  ///< Where beta is to be lowered if the domain is thin.
};

/// The two matrices have one pattern. A vertex with a Dirichlet condition keeps its diagonal
/// entries and is joined to no other.
struct Matrices {
  Handle<Mat> stiffness;
  Handle<Mat> mass;
  std::vector<bool> fixed;  ///< For each owned vertex.
};

/// Collective. The stiffness is that of the whole operator with its boundary term, times `scale`.
/// Options under the prefix choose the types of matrix and vector.
Matrices assemble(const Mesh& mesh, const Coefficients& coefficients, const RobinBoundary& boundary,
                  double scale, const std::string& prefix = "");

/// Collective.
Handle<Mat> assemble_mass(const Mesh& mesh);

/// Bounds on the eigenvalues of the mass matrix scaled to a unit diagonal (Wathen, 1987).
inline std::pair<double, double> scaled_mass_spectrum(const Mesh& mesh) {
  return {0.5, 1 + mesh.dimension / 2.0};
}

}  // namespace whittle
