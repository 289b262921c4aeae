#include "algebra/sparse_matrix.hpp"

#include "algebra/simd.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

template <bool adds>
void multiply_rows(const CompressedRows& sparse, const Block& x, double weight,
                   const double* addend, Block& product) {
  vectorised_for(x.width(), [&](auto zero) {
    const std::ptrdiff_t width = zero.size == 1 ? 1 : x.width();
    const RowsView<double> entries(sparse);
    const double* from = x.data();
    double* to = product.data();
    for (PetscInt row = 0, rows = sparse.rows; row < rows; ++row) {
      for (int first = 0; first < width; first += zero.size) {
        auto sum = zero;
        if (adds) {
          sum.load(addend + row * width + first);
          sum.scale(weight);
        }
        entries.add_product(row, from + first, width, sum);
        sum.store(to + row * width + first);
      }
    }
  });
}

}  // namespace

SparseMatrix::SparseMatrix(Mat matrix) : matrix_(share(matrix)) {
  if (is_plain_sparse(matrix)) {
    halo_.emplace(matrix);
  } else {
    check(MatCreateVecs(matrix, input_.put(), output_.put()));
  }
}

void SparseMatrix::multiply(const Block& x, Block& product) const {
  if (!halo_) return multiply_add(x, 0, x, product);
  product.reshape_like(x);
  multiply_rows<false>(CompressedRows(own_block(matrix_)), x, 0, nullptr, product);
  halo_->add_product(1, x.data(), product.data(), x.width());
}

void SparseMatrix::multiply_add(const Block& x, double weight, const Block& addend,
                                Block& product) const {
  product.reshape_like(x);
  if (halo_) {
    multiply_rows<true>(CompressedRows(own_block(matrix_)), x, weight, addend.data(), product);
    return halo_->add_product(1, x.data(), product.data(), x.width());
  }
  for (int column = 0; column < x.used(); ++column) {
    copy_out(x, column, input_);
    copy_out(addend, column, output_);
    check(VecScale(output_, weight));
    check(MatMultAdd(matrix_, input_, output_, output_));
    copy_in(output_, product, column);
  }
}

Handle<Mat> replicate(Mat matrix) {
  if (has_type(matrix, MATSEQAIJ)) return share(matrix);
  Handle<Mat> whole;
  check(MatCreateRedundantMatrix(matrix, size_of(comm_of(matrix)), PETSC_COMM_SELF,
                                 MAT_INITIAL_MATRIX, whole.put()));
  return whole;
}

}  // namespace whittle
