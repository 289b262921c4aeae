#pragma once

#include <vector>

#include "matern/matern_field.hpp"
#include "petsc/vector_layout.hpp"

namespace whittle {

/// What sparse factors need of a prior. Its unknowns have the precision M (inverse(M) K)^exponent,
/// and each entry of its vectors is a multiple of one unknown.
struct SparseForm {
  struct Entry {
    PetscInt unknown = 0;
    double factor = 0;  ///< 0 if the entry has no variance.
  };

  /// Collective. The field's values must be some of its unknowns, and not interpolated from them.
  SparseForm(MaternField& field, const VectorLayout& layout);

  Handle<Mat> stiffness;
  Handle<Mat> mass;
  double exponent;
  std::vector<Entry> entries;  ///< This rank's.

  /// Of inverse(M) K: a bound that varies continuously with K, and a typical value on rough modes.
  double largest_eigenvalue;
  double typical_eigenvalue;

  int dimension;
  double bytes;  ///< The memory that a rank may use.
};

}  // namespace whittle
