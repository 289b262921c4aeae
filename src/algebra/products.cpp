#include "algebra/products.hpp"

#include <algorithm>

#include "algebra/block.hpp"
#include "petsc/communication.hpp"
#include "petsc/foreign_matrix.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"

namespace whittle {
namespace {

DenseMatrix product(Mat matrix, bool transposed, ConstColumns vectors) {
  PetscInt rows = 0;
  check(MatGetLocalSize(matrix, transposed ? nullptr : &rows, transposed ? &rows : nullptr));
  DenseMatrix result(rows, vectors.count);
  if (const LinearMap* map = block_map_of(matrix, transposed)) {
    (*map)(vectors, result.all());
  } else {
    multiply_each(matrix, transposed, vectors, result.all());
  }
  return result;
}

}  // namespace

DenseMatrix applied(Mat matrix, ConstColumns vectors) {
  return product(matrix, false, vectors);
}

DenseMatrix applied_transpose(Mat matrix, ConstColumns vectors) {
  return product(matrix, true, vectors);
}

DenseMatrix applied_as_block(Mat matrix, Columns vectors) {
  if (vectors.count < 2) return applied(matrix, vectors);
  const Handle<Mat> product = product_of(matrix, dense_view(comm_of(matrix), vectors));
  return DenseMatrix(ReadAccess(product));
}

ConstColumns own_rows(Mat map, ConstColumns data) {
  PetscInt first = 0;
  PetscInt last = 0;
  check(MatGetOwnershipRange(map, &first, &last));
  return {data.data + first, last - first, data.count, data.stride};
}

DenseMatrix all_rows(Mat map, ConstColumns own) {
  PetscInt first = 0;
  check(MatGetOwnershipRange(map, &first, nullptr));
  DenseMatrix result(rows_of(map), own.count);
  copy(own, {result.data() + first, own.rows, own.count, result.rows()});
  reduce_each(comm_of(map), result, MPI_SUM);
  return result;
}

DenseMatrix observed(Mat map, ConstColumns fields) {
  return all_rows(map, applied(map, fields));
}

DenseMatrix back_projected(Mat map, ConstColumns data) {
  return applied_transpose(map, own_rows(map, data));
}

DenseMatrix unit_vectors(PetscInt rows, PetscInt first, PetscInt count, PetscInt offset) {
  DenseMatrix result(rows, count);
  for (PetscInt column = 0; column < count; ++column) {
    const PetscInt row = first + column - offset;
    if (row >= 0 && row < rows) result(row, column) = 1;
  }
  return result;
}

void in_batches(MPI_Comm comm, PetscInt total,
                const std::function<void(PetscInt, PetscInt)>& work) {
  const PetscInt batch = Block::widest * size_of(comm);
  for (PetscInt first = 0; first < total; first += batch)
    work(first, std::min(batch, total - first));
}

}  // namespace whittle
