#include "petsc/columns.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {

void copy(ConstColumns from, Columns to) {
  for (PetscInt column = 0; column < from.count; ++column)
    std::copy_n(from[column], from.rows, to[column]);
}

void scale(double factor, Columns columns) {
  for (PetscInt column = 0; column < columns.count; ++column) {
    for (PetscInt row = 0; row < columns.rows; ++row) columns[column][row] *= factor;
  }
}

void scale_rows(const std::vector<double>& factors, Columns columns) {
  for (PetscInt column = 0; column < columns.count; ++column) {
    for (PetscInt row = 0; row < columns.rows; ++row) columns[column][row] *= factors[row];
  }
}

void add(double factor, ConstColumns from, Columns to) {
  for (PetscInt column = 0; column < to.count; ++column) {
    for (PetscInt row = 0; row < to.rows; ++row) to[column][row] += factor * from[column][row];
  }
}

void add_to_each(double factor, ConstColumns column, Columns to) {
  add(factor, {column.data, to.rows, to.count, 0}, to);
}

void add_products(double factor, ConstColumns first, ConstColumns second,
                  std::vector<double>& sums) {
  for (PetscInt column = 0; column < first.count; ++column) {
    for (PetscInt row = 0; row < first.rows; ++row)
      sums[row] += factor * first[column][row] * second[column][row];
  }
}

double inner_product(const std::vector<double>& first, const std::vector<double>& second) {
  return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

Handle<Mat> dense_view(MPI_Comm comm, Columns columns) {
  Handle<Mat> matrix;
  check(MatCreateDense(comm, columns.rows, PETSC_DECIDE, PETSC_DETERMINE, columns.count,
                       columns.data, matrix.put()));
  finish_assembly(matrix);
  return matrix;
}

std::pair<double, double> finite_range(MPI_Comm comm, ConstColumns columns) {
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  for (PetscInt column = 0; column < columns.count; ++column) {
    std::for_each(columns[column], columns[column] + columns.rows, [&](double value) {
      if (!std::isfinite(value)) return;
      least = std::min(least, value);
      most = std::max(most, value);
    });
  }
  return {reduce(comm, least, MPI_MIN), reduce(comm, most, MPI_MAX)};
}
namespace {

template <class Number>
void measure(Vec vector, ColumnsOf<Number>& columns) {
  check(VecGetLocalSize(vector, &columns.rows));
  columns.count = 1;
  columns.stride = columns.rows;
}

template <class Number>
void measure(Mat dense, ColumnsOf<Number>& columns) {
  columns.rows = local_rows_of(dense);
  columns.count = columns_of(dense);
  check(MatDenseGetLDA(dense, &columns.stride));
}

}  // namespace

ReadAccess::ReadAccess(Vec vector) : vector_(vector) {
  measure(vector, *this);
  check(VecGetArrayRead(vector, &data));
}

ReadAccess::ReadAccess(Mat dense) : dense_(dense) {
  measure(dense, *this);
  check(MatDenseGetArrayRead(dense, &data));
}

ReadAccess::~ReadAccess() {
  static_cast<void>(vector_ != nullptr ? VecRestoreArrayRead(vector_, &data)
                                       : MatDenseRestoreArrayRead(dense_, &data));
}

WriteAccess::WriteAccess(Vec vector) : vector_(vector) {
  measure(vector, *this);
  check(VecGetArray(vector, &data));
}

WriteAccess::WriteAccess(Mat dense) : dense_(dense) {
  measure(dense, *this);
  check(MatDenseGetArray(dense, &data));
}

WriteAccess::~WriteAccess() {
  static_cast<void>(vector_ != nullptr ? VecRestoreArray(vector_, &data)
                                       : MatDenseRestoreArray(dense_, &data));
}

}  // namespace whittle
