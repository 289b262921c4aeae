#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "algebra/sparse_rows.hpp"

namespace whittle {

using FactorIndex = std::int64_t;

/// Where a symmetric matrix has entries, by rows with ascending columns. A factor reads only those
/// up to the diagonal.
struct SymmetricPattern {
  std::vector<FactorIndex> starts{0};
  std::vector<FactorIndex> columns;

  FactorIndex rows() const { return static_cast<FactorIndex>(starts.size()) - 1; }

  /// Of an entry, in `columns`.
  std::optional<std::size_t> place(FactorIndex row, FactorIndex column) const {
    const auto end = columns.begin() + starts[row + 1];
    const auto found = std::lower_bound(columns.begin() + starts[row], end, column);
    if (found == end || *found != column) return std::nullopt;
    return found - columns.begin();
  }
};

inline SymmetricPattern pattern_of(const CompressedRows& matrix) {
  return {{matrix.starts, matrix.starts + matrix.rows + 1},
          {matrix.columns, matrix.columns + matrix.starts[matrix.rows]}};
}

}  // namespace whittle
