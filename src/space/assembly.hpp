// Summing the cells' matrices into K and M.
#pragma once

#include <petscmat.h>

#include <limits>
#include <string>
#include <vector>

#include "mesh/coefficients.hpp"
#include "mesh/facets.hpp"
#include "space/pattern.hpp"

namespace whittle {

/// The Robin coefficient that stands for a Dirichlet condition.
inline constexpr double dirichlet_beta = std::numeric_limits<double>::infinity();

struct RobinBoundary {
  std::vector<BoundaryFacet> facets;
  std::vector<double> beta;
  std::vector<bool> limited = {};  ///< Where beta is to be lowered if the domain is thin.
};

/// scale (kappa^2 - div(theta grad)), with its boundary condition.
struct Operator {
  const Coefficients& coefficients;
  const RobinBoundary& boundary;
  double scale = 1;

  /// Options under this choose the types of matrix and vector.
  std::string prefix = {};

  double reaction(std::size_t cell) const {
    return scale * coefficients.kappa[cell] * coefficients.kappa[cell];
  }
};

/// The two matrices have one pattern. A fixed node keeps its diagonal entries, and is joined to no
/// other.
struct Matrices {
  Handle<Mat> stiffness;
  Handle<Mat> mass;
  std::vector<bool> fixed;  ///< For each owned node.
};

class Assembler {
 public:
  /// Collective. The nodes are a mesh's vertices, and each cell lists its own. `fixed` is positive
  /// at a fixed node, on at least one of the ranks that have it.
  template <std::size_t size>
  Assembler(const Mesh& nodes, const std::vector<std::array<PetscInt, size>>& cells,
            const std::vector<double>& fixed)
      : Assembler(nodes,
                  Pattern(nodes, {cells.empty() ? nullptr : cells[0].data(), cells.size(), size}),
                  fixed) {}

  /// Calls `add(i, j, stiffness, mass)` for each pair of a cell's nodes, with their entries.
  template <class Add>
  void for_pairs(const PetscInt* nodes, int count, const Add& add) {
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < count; ++j) {
        if (i != j && (fixed_[nodes[i]] || fixed_[nodes[j]])) continue;
        const std::size_t place = pattern_.place(nodes[i], nodes[j]);
        add(i, j, stiffness_[place], mass_[place]);
      }
    }
  }

  /// Collective.
  Matrices finish(const std::string& prefix) const;

 private:
  Assembler(const Mesh& nodes, Pattern pattern, const std::vector<double>& fixed);

  Pattern pattern_;
  PetscInt owned_count_;
  std::vector<bool> fixed_;
  std::vector<double> stiffness_;
  std::vector<double> mass_;
};

}  // namespace whittle
