#pragma once

#include <array>

#include "algebra/polynomial.hpp"

namespace whittle {

/// A polynomial in a sequential AIJ matrix, with several products in one pass over memory.
///
/// In a banded order, a product can start on a row once the one before is a bandwidth ahead. So
/// they follow each other down the rows, and find their operands in the cache.
class Wavefront : public MatrixPolynomial {
 public:
  Wavefront(Mat matrix, const std::vector<double>& inverse_root, const Interval& spectrum);

  void apply(const FactoredPolynomial& polynomial, Scaling before, Scaling after,
             Block& block) override;

 private:
  template <class Strip>
  class Sweep;

  /// This many rows are padded to one length and summed together, which hides the latency of the
  /// sums and spares the branch at each row's end.
  static constexpr int slice = 4;

  struct Entries {
    std::array<double, slice> values;
    std::array<PetscInt, slice> columns;
  };

  std::vector<PetscInt> original_;  ///< The matrix's row for each row here.
  std::ptrdiff_t bandwidth_ = 0;    ///< In slices.

  // B with its spectrum moved onto [-1, 1]. The diagonal is constant, and so is kept apart.
  double diagonal_;
  std::vector<std::size_t> starts_{0};
  std::vector<Entries> entries_;

  Block value_;
  Block half_;  ///< (B + linear) value, on the way to a quadratic factor.
};

}  // namespace whittle
