#pragma once

#include <vector>

#include "solve/cholesky/symmetric_pattern.hpp"

namespace whittle {

enum class Ordering { minimum_degree, nested_dissection };

/// Adjacent columns of a Cholesky factor that share their pattern. Their values are one dense
/// matrix, the panel, which is a square on the diagonal and the rows below it.
struct Supernode {
  FactorIndex first_column;
  FactorIndex width;
  FactorIndex height;
  FactorIndex pattern_start;  ///< Where `rows` begins within the factor's whole pattern.
  FactorIndex panel_start;    ///< Where the panel begins within the factor's values.
  const FactorIndex* rows;    ///< Ascending; the first `width` are the columns themselves.
};

/// The pattern of the factor L, where L L' is a matrix with its rows and columns permuted. CHOLMOD
/// finds the permutation and the supernodes.
class Supernodes {
 public:
  /// Where an entry of the matrix, or its mirror image, lies in a panel.
  struct Place {
    FactorIndex supernode;
    FactorIndex row;
    FactorIndex column;
  };

  /// Zeros are stored to make supernodes wider. `padding` is how freely, as a share of CHOLMOD's
  /// usual limits, which suit kernels that are slower than ours on narrow ones.
  Supernodes(const SymmetricPattern& pattern, Ordering ordering, double padding = 0.7);

  FactorIndex count() const { return static_cast<FactorIndex>(first_columns_.size()) - 1; }
  FactorIndex columns() const { return first_columns_.back(); }
  FactorIndex panel_entries() const { return panel_starts_.back(); }
  FactorIndex greatest_height() const;

  /// The matrix's row for a row of the factor.
  FactorIndex original(FactorIndex row) const { return original_[row]; }

  /// The supernode that has a column of the factor.
  FactorIndex owner_of(FactorIndex column) const { return owners_[column]; }

  /// For a row and a column of the matrix, at which its pattern has an entry.
  Place place_of(FactorIndex row, FactorIndex column) const;

  Supernode operator[](FactorIndex index) const {
    return {first_columns_[index],
            first_columns_[index + 1] - first_columns_[index],
            pattern_starts_[index + 1] - pattern_starts_[index],
            pattern_starts_[index],
            panel_starts_[index],
            rows_.data() + pattern_starts_[index]};
  }

 private:
  std::vector<FactorIndex> first_columns_;
  std::vector<FactorIndex> pattern_starts_;
  std::vector<FactorIndex> panel_starts_;
  std::vector<FactorIndex> rows_;
  std::vector<FactorIndex> original_;
  std::vector<FactorIndex> permuted_;
  std::vector<FactorIndex> owners_;
};

}  // namespace whittle
