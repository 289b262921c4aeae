#pragma once

#include <petscsys.h>

#include <vector>

#include "solve/cholesky/supernodes.hpp"

namespace whittle {

/// What a substitution reads of one supernode.
struct FactorPanel {
  FactorIndex width;
  FactorIndex height;
  const PetscInt* rows;  ///< In the matrix's own numbering, so that nothing need be permuted.
  const double* values;

  const double* column(FactorIndex index) const { return values + index * height; }
};

/// A Cholesky factor, for solves.
struct FactorView {
  const Supernodes& supernodes;
  const std::vector<PetscInt>& unpermuted_rows;
  const double* values;

  FactorIndex count() const { return supernodes.count(); }
  FactorPanel operator[](FactorIndex index) const {
    const Supernode node = supernodes[index];
    return {node.width, node.height, &unpermuted_rows[node.pattern_start],
            values + node.panel_start};
  }
};

}  // namespace whittle
