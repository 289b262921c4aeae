#pragma once

#include <petscsys.h>

#include <vector>

#include "solve/cholesky/supernodes.hpp"

namespace whittle {

/// The entries of a matrix's inverse that lie in the pattern of its Cholesky factor, by the
/// recurrences of Takahashi, Fagan and Chin (1973) on supernodes.
class SelectedInverse {
 public:
  /// Overwrites the factor's values, and refers to them for as long as it lives.
  explicit SelectedInverse(const Supernodes& factor);

  /// An entry of the inverse at a place where the matrix has one, in the matrix's own numbering.
  double operator()(PetscInt row, PetscInt column) const;

 private:
  void gather_trailing(const Supernode& node);
  void invert(const Supernode& node);

  Supernodes factor_;
  std::vector<FactorIndex> supernode_of_;
  std::vector<FactorIndex> permuted_;
  std::vector<FactorIndex> places_;
  std::vector<double> trailing_;
  std::vector<double> multipliers_;
};

}  // namespace whittle
