#include "algebra/dense.hpp"

#include <algorithm>

#include "algebra/blas.hpp"
#include "petsc/communication.hpp"

namespace whittle {
namespace {

int stride_of(ConstColumns columns) {
  return std::max(static_cast<int>(columns.stride), 1);
}

}  // namespace

void multiply(ConstColumns left, ConstColumns right, Columns result, double factor, double kept) {
  if (result.count == 1 && left.count > 0) {
    return blas::gemv('N', left.rows, left.count, factor, left.data, stride_of(left), right.data, 1,
                      kept, result.data, 1);
  }
  blas::gemm('N', 'N', result.rows, result.count, left.count, factor, left.data, stride_of(left),
             right.data, stride_of(right), kept, result.data, stride_of(result));
}

DenseMatrix inner_products(MPI_Comm comm, ConstColumns left, ConstColumns right) {
  DenseMatrix result(left.count, right.count);
  if (right.count == 1) {
    blas::gemv('T', left.rows, left.count, 1, left.data, stride_of(left), right.data, 1, 0,
               result.data(), 1);
  } else {
    blas::gemm('T', 'N', left.count, right.count, left.rows, 1, left.data, stride_of(left),
               right.data, stride_of(right), 0, result.data(), stride_of(result.all()));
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

std::vector<std::complex<double>> eigenvalues_of(DenseMatrix matrix) {
  auto size = static_cast<PetscBLASInt>(matrix.rows());
  PetscBLASInt work_size = 64 * size;
  PetscBLASInt status = 0;
  std::vector<double> real(size);
  std::vector<double> imaginary(size);
  std::vector<double> work(work_size);
  LAPACKgeev_("N", "N", &size, matrix.data(), &size, real.data(), imaginary.data(), nullptr, &size,
              nullptr, &size, work.data(), &work_size, &status);
  if (status != 0) throw Error("a dense eigenvalue problem did not converge");
  std::vector<std::complex<double>> values(size);
  for (PetscBLASInt i = 0; i < size; ++i) values[i] = {real[i], imaginary[i]};
  return values;
}

SingularValues singular_values(DenseMatrix matrix, bool with_vectors) {
  auto rows = static_cast<PetscBLASInt>(matrix.rows());
  auto columns = static_cast<PetscBLASInt>(matrix.columns());
  SingularValues result{std::vector<double>(std::min(rows, columns)), {}, {}};
  if (with_vectors) result = {result.values, {rows, rows}, {columns, columns}};
  PetscBLASInt work_size = 70 * (rows + columns);
  std::vector<double> work(work_size);
  PetscBLASInt status = 0;
  const char* job = with_vectors ? "A" : "N";
  LAPACKgesvd_(job, job, &rows, &columns, matrix.data(), &rows, result.values.data(),
               result.left.data(), &rows, result.right.data(), &columns, work.data(), &work_size,
               &status);
  if (status != 0) throw Error("a singular value decomposition did not converge");
  for (PetscInt j = 0; j < result.right.columns(); ++j) {
    for (PetscInt i = 0; i < j; ++i) std::swap(result.right(i, j), result.right(j, i));
  }
  return result;
}

bool factorise_lower(DenseMatrix& matrix) {
  auto size = static_cast<PetscBLASInt>(matrix.rows());
  PetscBLASInt status = 0;
  LAPACKpotrf_("L", &size, matrix.data(), &size, &status);
  return status == 0;
}

void solve_lower(const DenseMatrix& factor, bool transposed, Columns vectors) {
  blas::trsm('L', 'L', transposed ? 'T' : 'N', 'N', vectors.rows, vectors.count, 1,
             factor.all().data, stride_of(factor), vectors.data, stride_of(vectors));
}

}  // namespace whittle
