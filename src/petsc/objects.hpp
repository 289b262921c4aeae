// Small conveniences for PETSc's objects.
#pragma once

#include <petscmat.h>

#include <type_traits>
#include <vector>

#include "petsc/error.hpp"
#include "whittle/handle.hpp"

namespace whittle {

static_assert(std::is_same_v<PetscScalar, double>, "Whittle needs PETSc with real double scalars");

template <class Object>
PetscObject as_object(Object object) {
  return reinterpret_cast<PetscObject>(object);
}

template <class Object>
PetscObject as_object(const Handle<Object>& handle) {
  return as_object(handle.get());
}

template <class Object>
MPI_Comm comm_of(const Object& object) {
  return PetscObjectComm(as_object(object));
}

template <class Object>
bool has_type(const Object& object, const char* type) {
  PetscBool same = PETSC_FALSE;
  check(PetscObjectTypeCompare(as_object(object), type, &same));
  return same == PETSC_TRUE;
}

/// A further reference to an object that someone else owns.
template <class Object>
Handle<Object> share(Object object) {
  check(PetscObjectReference(as_object(object)));
  Handle<Object> handle;
  *handle.put() = object;
  return handle;
}

template <class Range>
PetscInt count_of(const Range& range) {
  return static_cast<PetscInt>(range.size());
}

Handle<IS> make_index_set(const std::vector<PetscInt>& indices, MPI_Comm comm = PETSC_COMM_SELF);
std::vector<PetscInt> indices_of(IS set);

/// This rank's entries of a vector.
std::vector<double> values_of(Vec vector);
void set_values(Vec vector, const std::vector<double>& values);
Handle<Vec> duplicate(Vec vector);

/// Collective. A vector that the matrix can multiply.
Handle<Vec> make_input_vector(Mat matrix);

/// Collective. A dense matrix with this many rows on this rank.
Handle<Mat> make_dense(MPI_Comm comm, PetscInt local_rows, PetscInt columns);

/// Entries of a sparse matrix, in any rank's rows. Those at one place are summed.
struct MatrixEntries {
  std::vector<PetscInt> rows;
  std::vector<PetscInt> columns;
  std::vector<double> values;

  void add(PetscInt row, PetscInt column, double value) {
    rows.push_back(row);
    columns.push_back(column);
    values.push_back(value);
  }
};

/// Collective.
Handle<Mat> make_sparse(MPI_Comm comm, PetscInt rows, PetscInt local_columns, MatrixEntries entries,
                        PetscInt local_rows = PETSC_DECIDE);

/// Collective. This rank's part.
std::vector<double> diagonal_of(Mat matrix);

/// Collective.
void finish_assembly(Mat matrix);

/// Collective. For any matrices that PETSc can multiply.
Handle<Mat> product_of(Mat left, Mat right);

/// Collective. change' matrix change.
Handle<Mat> congruent(Mat matrix, Mat change);

/// Collective. A sparse matrix, from this rank's part of its diagonal.
Handle<Mat> make_diagonal(MPI_Comm comm, const std::vector<double>& diagonal);

PetscInt local_rows_of(Mat matrix);
PetscInt local_columns_of(Mat matrix);
PetscInt rows_of(Mat matrix);
PetscInt columns_of(Mat matrix);

/// Collective. Throws an InputError unless `what` has the matrix's rows on every rank.
void require_rows(Mat matrix, PetscInt local_rows, const std::string& what);

}  // namespace whittle
