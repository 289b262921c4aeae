#include "infer/deviations.hpp"

#include <algorithm>

#include "petsc/objects.hpp"

namespace whittle {

DenseMatrix deviations(const Gaussian& gaussian, std::uint64_t seed, std::uint64_t first,
                       PetscInt count) {
  const std::vector<double> mean = values_of(gaussian.mean());
  DenseMatrix result(count_of(mean), count);
  const Columns fields = result.all();
  gaussian.samples(seed, first, dense_view(comm_of(gaussian.mean()), fields));
  for (PetscInt column = 0; column < count; ++column) {
    std::transform(fields[column], fields[column] + fields.rows, mean.begin(), fields[column],
                   std::minus<>());
  }
  return result;
}

DenseMatrix applied(Mat matrix, ConstColumns vectors) {
  DenseMatrix result(local_rows_of(matrix), vectors.count);
  if (vectors.count == 0) return result;
  // PETSc has no read-only dense matrix; nothing writes to this one.
  const Columns input{const_cast<double*>(vectors.data), vectors.rows, vectors.count,
                      vectors.stride};
  const Handle<Mat> product = product_of(matrix, dense_view(comm_of(matrix), input));
  copy(ReadAccess(product), result.all());
  return result;
}

}  // namespace whittle
