#include "solve/dense.hpp"

#include <cblas.h>
#include <petscblaslapack.h>

#include <algorithm>

#include "petsc/communication.hpp"

namespace whittle {
namespace {

int stride_of(ConstColumns columns) {
  return std::max(static_cast<int>(columns.stride), 1);
}

}  // namespace

void multiply(ConstColumns left, ConstColumns right, Columns result, double factor, double kept) {
  if (result.count == 1 && left.count > 0) {
    return cblas_dgemv(CblasColMajor, CblasNoTrans, left.rows, left.count, factor, left.data,
                       stride_of(left), right.data, 1, kept, result.data, 1);
  }
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, result.rows, result.count, left.count,
              factor, left.data, stride_of(left), right.data, stride_of(right), kept, result.data,
              stride_of(result));
}

DenseMatrix inner_products(MPI_Comm comm, ConstColumns left, ConstColumns right) {
  DenseMatrix result(left.count, right.count);
  if (right.count == 1) {
    cblas_dgemv(CblasColMajor, CblasTrans, left.rows, left.count, 1, left.data, stride_of(left),
                right.data, 1, 0, result.data(), 1);
  } else {
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, left.count, right.count, left.rows, 1,
                left.data, stride_of(left), right.data, stride_of(right), 0, result.data(),
                stride_of(result.all()));
  }
  reduce_each(comm, result, MPI_SUM);
  return result;
}

std::vector<double> diagonalise(DenseMatrix& matrix) {
  auto size = static_cast<PetscBLASInt>(matrix.rows());
  std::vector<double> values(size);
  if (size == 0) return values;
  PetscBLASInt work_size = 66 * size;
  std::vector<double> work(work_size);
  PetscBLASInt status = 0;
  LAPACKsyev_("V", "L", &size, matrix.data(), &size, values.data(), work.data(), &work_size,
              &status);
  if (status != 0) throw Error("a dense eigenvalue problem did not converge");
  std::reverse(values.begin(), values.end());
  const Columns vectors = matrix.all();
  for (PetscInt j = 0; j < size / 2; ++j)
    std::swap_ranges(vectors[j], vectors[j] + size, vectors[size - 1 - j]);
  return values;
}

}  // namespace whittle
