#pragma once

#include <cholmod.h>

#include <algorithm>
#include <cstddef>

namespace whittle {

using FactorIndex = SuiteSparse_long;

/// Adjacent columns of a Cholesky factor that share their pattern, stored as one dense matrix.
struct Supernode {
  FactorIndex first_column;
  FactorIndex width;
  FactorIndex height;
  FactorIndex pattern_start;  ///< Where `rows` begins within the factor's whole pattern.
  const FactorIndex* rows;    ///< Ascending; the first `width` are the columns themselves.
  double* values;

  double* column(FactorIndex index) const { return values + index * height; }
};

/// A view of CHOLMOD's supernodal factor L, where L L' is the matrix with rows and columns
/// permuted.
class Supernodes {
 public:
  explicit Supernodes(const cholmod_factor& factor) : factor_(factor) {}

  FactorIndex count() const { return static_cast<FactorIndex>(factor_.nsuper); }
  FactorIndex columns() const { return static_cast<FactorIndex>(factor_.n); }

  FactorIndex greatest_height() const {
    FactorIndex greatest = 0;
    for (FactorIndex index = 0; index < count(); ++index)
      greatest = std::max(greatest, at(factor_.pi, index + 1) - at(factor_.pi, index));
    return greatest;
  }

  /// The matrix's row for a row of the factor.
  FactorIndex original(FactorIndex row) const { return at(factor_.Perm, row); }

  Supernode operator[](FactorIndex index) const {
    const FactorIndex pattern_start = at(factor_.pi, index);
    return {
        at(factor_.super, index),
        at(factor_.super, index + 1) - at(factor_.super, index),
        at(factor_.pi, index + 1) - pattern_start,
        pattern_start,
        static_cast<const FactorIndex*>(factor_.s) + pattern_start,
        factor_.x == nullptr ? nullptr : static_cast<double*>(factor_.x) + at(factor_.px, index)};
  }

 private:
  static FactorIndex at(const void* array, FactorIndex index) {
    return static_cast<const FactorIndex*>(array)[index];
  }

  const cholmod_factor& factor_;
};

}  // namespace whittle
