// One view of a Vec and of a dense Mat, so that an operator is written once for both.
#pragma once

#include <petscmat.h>

#include <cstddef>
#include <utility>
#include <vector>

#include "whittle/handle.hpp"

namespace whittle {

/// This rank's rows of some vectors that lie one after another in memory.
template <class Number>
struct ColumnsOf {
  Number* data = nullptr;
  PetscInt rows = 0;
  PetscInt count = 0;
  PetscInt stride = 0;

  Number* operator[](PetscInt column) const { return data + std::ptrdiff_t{stride} * column; }
  ColumnsOf slice(PetscInt first, PetscInt length) const {
    return {(*this)[first], rows, length, stride};
  }
  operator ColumnsOf<const Number>() const { return {data, rows, count, stride}; }
};

using Columns = ColumnsOf<double>;
using ConstColumns = ColumnsOf<const double>;

inline Columns as_column(std::vector<double>& values) {
  const auto rows = static_cast<PetscInt>(values.size());
  return {values.data(), rows, 1, rows};
}

inline ConstColumns as_column(const std::vector<double>& values) {
  const auto rows = static_cast<PetscInt>(values.size());
  return {values.data(), rows, 1, rows};
}

/// The rows from `first` on.
template <class Number>
ColumnsOf<Number> rows_from(ColumnsOf<Number> columns, PetscInt first, PetscInt count) {
  return {columns.data + first, count, columns.count, columns.stride};
}

void copy(ConstColumns from, Columns to);
void scale(double factor, Columns columns);
void scale_rows(const std::vector<double>& factors, Columns columns);

/// to += factor from, or the same with one column added to each.
void add(double factor, ConstColumns from, Columns to);
void add_to_each(double factor, ConstColumns column, Columns to);

/// Adds to each row's sum the products of the two matrices' entries in that row.
void add_products(double factor, ConstColumns first, ConstColumns second,
                  std::vector<double>& sums);

double inner_product(const std::vector<double>& first, const std::vector<double>& second);

/// Collective. A dense matrix over the same memory, which must be contiguous. Without any, it has
/// its own.
Handle<Mat> dense_view(MPI_Comm comm, Columns columns);

/// Collective. The least and the greatest finite entry on any rank; reversed if there is none.
std::pair<double, double> finite_range(MPI_Comm comm, ConstColumns columns);

class ReadAccess : public ConstColumns {
 public:
  explicit ReadAccess(Vec vector);
  explicit ReadAccess(Mat dense);
  ReadAccess(const ReadAccess&) = delete;
  ReadAccess& operator=(const ReadAccess&) = delete;
  ~ReadAccess();

 private:
  Vec vector_ = nullptr;
  Mat dense_ = nullptr;
};

class WriteAccess : public Columns {
 public:
  explicit WriteAccess(Vec vector);
  explicit WriteAccess(Mat dense);
  WriteAccess(const WriteAccess&) = delete;
  WriteAccess& operator=(const WriteAccess&) = delete;
  ~WriteAccess();

 private:
  Vec vector_ = nullptr;
  Mat dense_ = nullptr;
};

}  // namespace whittle
