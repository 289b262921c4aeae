#include "support/dense.hpp"

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "support/hash.hpp"

namespace whittle::test {
namespace {

Handle<Mat> transpose_product_of(Mat left, Mat right) {
  Handle<Mat> product;
  check(MatTransposeMatMult(left, right, MAT_INITIAL_MATRIX, PETSC_DEFAULT, product.put()));
  return product;
}

Handle<Mat> distributed_identity(MPI_Comm comm, PetscInt local_rows) {
  Handle<Mat> matrix = make_dense(comm, local_rows, reduce(comm, local_rows, MPI_SUM));
  const PetscInt first = sum_before(comm, local_rows);
  const WriteAccess entries(matrix);
  for (PetscInt row = 0; row < local_rows; ++row) entries[first + row][row] = 1;
  return matrix;
}

}  // namespace

Dense operator*(const Dense& left, const Dense& right) {
  if (left.columns() != right.rows()) throw Error("the shapes do not fit");
  Dense result(left.rows(), right.columns());
  multiply(left.all(), right.all(), result.all());
  return result;
}

Dense operator*(double factor, Dense matrix) {
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix.data()[i] *= factor;
  return matrix;
}

Dense operator+(Dense left, const Dense& right) {
  if (left.rows() != right.rows() || left.size() != right.size()) throw Error("the shapes differ");
  for (std::size_t i = 0; i < left.size(); ++i) left.data()[i] += right.all().data[i];
  return left;
}

Dense operator-(const Dense& left, const Dense& right) {
  return left + -1 * right;
}

Dense transposed(const Dense& matrix) {
  Dense result(matrix.columns(), matrix.rows());
  for (PetscInt i = 0; i < matrix.rows(); ++i) {
    for (PetscInt j = 0; j < matrix.columns(); ++j) result(j, i) = matrix(i, j);
  }
  return result;
}

Dense diagonal_matrix(const std::vector<double>& values) {
  Dense result(count_of(values), count_of(values));
  for (PetscInt i = 0; i < result.rows(); ++i) result(i, i) = values[i];
  return result;
}

Dense identity(PetscInt size) {
  return diagonal_matrix(std::vector(size, 1.0));
}

Dense column(const std::vector<double>& values) {
  Dense result(count_of(values), 1);
  copy(as_column(values), result.all());
  return result;
}

std::vector<double> diagonal_of(const Dense& matrix) {
  std::vector<double> values(matrix.rows());
  for (PetscInt i = 0; i < matrix.rows(); ++i) values[i] = matrix(i, i);
  return values;
}

Dense function_of(Dense matrix, const std::function<double(double)>& function) {
  std::vector<double> values = diagonalise(matrix);
  for (double& value : values) value = function(value);
  return matrix * diagonal_matrix(values) * transposed(matrix);
}

Dense power_of(const Dense& matrix, double power) {
  return function_of(matrix, [=](double x) { return std::pow(x, power); });
}

double error_of(const Dense& actual, const Dense& expected) {
  const auto largest = [](const Dense& matrix) {
    double result = 0;
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      const double entry = matrix.all().data[i];
      result = std::max(result, std::isnan(entry) ? HUGE_VAL : std::abs(entry));
    }
    return result;
  };
  return largest(actual - expected) / largest(expected);
}

Dense gathered(MPI_Comm comm, ConstColumns columns) {
  Dense result(reduce(comm, columns.rows, MPI_SUM), columns.count);
  const PetscInt first = sum_before(comm, columns.rows);
  for (PetscInt j = 0; j < columns.count; ++j)
    std::copy_n(columns[j], columns.rows, result.all()[j] + first);
  reduce_each(comm, result, MPI_SUM);
  return result;
}

Dense gathered(Vec vector) {
  return gathered(comm_of(vector), ReadAccess(vector));
}

Dense diagonal_column(Mat matrix) {
  return gathered(comm_of(matrix), as_column(whittle::diagonal_of(matrix)));
}

Dense dense_of(Mat matrix) {
  // PETSc 3.25's own product crashes if a rank has none of a sparse matrix's columns.
  if (has_type(matrix, MATMPIAIJ)) return dense_by_columns(matrix);
  PetscInt columns = 0;
  check(MatGetLocalSize(matrix, nullptr, &columns));
  const Handle<Mat> product = product_of(matrix, distributed_identity(comm_of(matrix), columns));
  return gathered(comm_of(matrix), ReadAccess(product));
}

Dense dense_of_transpose(Mat matrix) {
  const Handle<Mat> product =
      transpose_product_of(matrix, distributed_identity(comm_of(matrix), local_rows_of(matrix)));
  return gathered(comm_of(matrix), ReadAccess(product));
}

Dense dense_by_columns(Mat matrix) {
  Handle<Vec> input;
  Handle<Vec> output;
  check(MatCreateVecs(matrix, input.put(), output.put()));
  Dense result(rows_of(matrix), columns_of(matrix));
  for (PetscInt j = 0; j < result.columns(); ++j) {
    Dense unit(result.columns(), 1);
    unit(j, 0) = 1;
    set_from(unit, input);
    check(MatMult(matrix, input, output));
    copy(gathered(output).all(), result.all().slice(j, 1));
  }
  return result;
}

void set_from(const Dense& values, Vec vector) {
  PetscInt first = 0;
  check(VecGetOwnershipRange(vector, &first, nullptr));
  const WriteAccess entries(vector);
  std::copy_n(values.all().data + first, entries.rows, entries.data);
}

Dense random_dense(PetscInt rows, PetscInt columns, std::uint64_t seed) {
  Dense result(rows, columns);
  for (std::size_t i = 0; i < result.size(); ++i) {
    result.data()[i] = static_cast<double>(scramble(scramble(seed) + i) >> 11) * 0x1p-52 - 1;
  }
  return result;
}

}  // namespace whittle::test
