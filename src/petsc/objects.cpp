#include "petsc/objects.hpp"

#include <algorithm>

#include "petsc/columns.hpp"
#include "petsc/ownership.hpp"

namespace whittle {

Handle<IS> make_index_set(const std::vector<PetscInt>& indices, MPI_Comm comm) {
  Handle<IS> set;
  check(ISCreateGeneral(comm, count_of(indices), indices.data(), PETSC_COPY_VALUES, set.put()));
  return set;
}

std::vector<PetscInt> indices_of(IS set) {
  PetscInt count = 0;
  const PetscInt* indices = nullptr;
  check(ISGetLocalSize(set, &count));
  check(ISGetIndices(set, &indices));
  std::vector<PetscInt> result(indices, indices + count);
  check(ISRestoreIndices(set, &indices));
  return result;
}

std::vector<double> values_of(Vec vector) {
  const ReadAccess entries(vector);
  return {entries.data, entries.data + entries.rows};
}

void set_values(Vec vector, const std::vector<double>& values) {
  const WriteAccess entries(vector);
  std::copy_n(values.begin(), entries.rows, entries.data);
}

Handle<Vec> duplicate(Vec vector) {
  Handle<Vec> result;
  check(VecDuplicate(vector, result.put()));
  return result;
}

Handle<Vec> make_input_vector(Mat matrix) {
  Handle<Vec> vector;
  check(MatCreateVecs(matrix, vector.put(), nullptr));
  return vector;
}

Handle<Mat> make_dense(MPI_Comm comm, PetscInt local_rows, PetscInt columns) {
  return dense_view(comm, {nullptr, local_rows, columns, local_rows});
}

Handle<Mat> make_sparse(MPI_Comm comm, PetscInt rows, PetscInt local_columns, MatrixEntries entries,
                        PetscInt local_rows) {
  Handle<Mat> matrix;
  check(MatCreate(comm, matrix.put()));
  check(MatSetSizes(matrix, local_rows, local_columns, rows, PETSC_DETERMINE));
  check(MatSetType(matrix, MATAIJ));
  check(MatSetPreallocationCOO(matrix, static_cast<PetscCount>(entries.values.size()),
                               entries.rows.data(), entries.columns.data()));
  check(MatSetValuesCOO(matrix, entries.values.data(), INSERT_VALUES));
  return matrix;
}

std::vector<double> diagonal_of(Mat matrix) {
  const Handle<Vec> diagonal = make_input_vector(matrix);
  check(MatGetDiagonal(matrix, diagonal));
  return values_of(diagonal);
}

void finish_assembly(Mat matrix) {
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

Handle<Mat> product_of(Mat left, Mat right) {
  Handle<Mat> product;
  check(MatMatMult(left, right, MAT_INITIAL_MATRIX, PETSC_DEFAULT, product.put()));
  return product;
}

Handle<Mat> congruent(Mat matrix, Mat change) {
  Handle<Mat> product;
  check(MatPtAP(matrix, change, MAT_INITIAL_MATRIX, PETSC_DEFAULT, product.put()));
  check(MatProductClear(product));
  return product;
}

Handle<Mat> make_diagonal(MPI_Comm comm, const std::vector<double>& diagonal) {
  const std::vector<PetscInt> indices = global_indices(comm, count_of(diagonal));
  return make_sparse(comm, PETSC_DETERMINE, count_of(diagonal), {indices, indices, diagonal},
                     count_of(diagonal));
}

PetscInt local_rows_of(Mat matrix) {
  PetscInt rows = 0;
  check(MatGetLocalSize(matrix, &rows, nullptr));
  return rows;
}

PetscInt local_columns_of(Mat matrix) {
  PetscInt columns = 0;
  check(MatGetLocalSize(matrix, nullptr, &columns));
  return columns;
}

PetscInt rows_of(Mat matrix) {
  PetscInt rows = 0;
  check(MatGetSize(matrix, &rows, nullptr));
  return rows;
}

PetscInt columns_of(Mat matrix) {
  PetscInt columns = 0;
  check(MatGetSize(matrix, nullptr, &columns));
  return columns;
}

void require_rows(Mat matrix, PetscInt local_rows, const std::string& what) {
  if (!any_rank(comm_of(matrix), local_rows != local_rows_of(matrix))) return;
  throw InputError(what + " must have " + std::to_string(rows_of(matrix)) +
                   " rows, shared among the ranks as the operator's are");
}

}  // namespace whittle
