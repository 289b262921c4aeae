// Rows of a sparse matrix in either precision, and their products with interleaved vectors.
#pragma once

#include <petscmat.h>

#include <cstddef>
#include <vector>

namespace whittle {

/// The arrays of a sequential AIJ matrix, for as long as this lives.
class CompressedRows {
 public:
  explicit CompressedRows(Mat matrix);
  CompressedRows(const CompressedRows&) = delete;
  CompressedRows& operator=(const CompressedRows&) = delete;
  ~CompressedRows();

  PetscInt rows = 0;
  const PetscInt* starts = nullptr;
  const PetscInt* columns = nullptr;
  const double* values = nullptr;

 private:
  Mat matrix_;
};

/// The same in arrays of its own, built row by row.
template <class Number>
struct SparseRows {
  void add(PetscInt column, double value) {
    columns.push_back(column);
    values.push_back(static_cast<Number>(value));
  }
  void end_row() {
    starts.push_back(static_cast<PetscInt>(columns.size()));
    ++rows;
  }

  PetscInt rows = 0;
  std::vector<PetscInt> starts{0};
  std::vector<PetscInt> columns;
  std::vector<Number> values;
};

/// For a kernel to copy, so that the compiler need not fear that a store changes the pointers.
template <class Number>
struct RowsView {
  explicit RowsView(const CompressedRows& all)
      : starts(all.starts), columns(all.columns), values(all.values) {}
  explicit RowsView(const SparseRows<Number>& all)
      : starts(all.starts.data()), columns(all.columns.data()), values(all.values.data()) {}

  /// Adds one row's product to a Strip. `x` starts at the strip's first vector.
  template <class Strip>
  void add_product(PetscInt row, const Number* x, std::ptrdiff_t width, Strip& sum) const {
    Strip term;
    for (PetscInt entry = starts[row]; entry < starts[row + 1]; ++entry) {
      term.load(x + columns[entry] * width);
      sum.add(values[entry], term);
    }
  }

  const PetscInt* starts;
  const PetscInt* columns;
  const Number* values;
};

}  // namespace whittle
