#include "solve/sparse_matrix.hpp"

#include "petsc/columns.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "solve/simd.hpp"

namespace whittle {
namespace {

/// A Strip for blocks of width 1.
struct Single {
  static constexpr int size = 1;
  double value;

  void load(const double* from) { value = *from; }
  void store(double* to) const { *to = value; }
  void add(double factor, const Single& other) { value += factor * other.value; }
  void scale(double factor) { value *= factor; }
};

/// Hands each strip of A x to `finish`, with its offset in the block.
template <class Finish>
void for_strips_of_product(Mat matrix, const Block& x, const Finish& finish) {
  const CompressedRows sparse(matrix);
  const auto kernel = [&](auto zero, const std::ptrdiff_t width) {
    for (PetscInt row = 0; row < sparse.rows; ++row) {
      for (int first = 0; first < width; first += zero.size) {
        auto sum = zero;
        auto term = zero;
        for (PetscInt entry = sparse.starts[row]; entry < sparse.starts[row + 1]; ++entry) {
          term.load(x.data() + sparse.columns[entry] * width + first);
          sum.add(sparse.values[entry], term);
        }
        finish(sum, row * width + first);
      }
    }
  };
  if (x.width() == 1) return kernel(Single{}, 1);
  vectorised([&](auto zero) { kernel(zero, x.width()); });
}

}  // namespace

CompressedRows::CompressedRows(Mat matrix) : matrix_(matrix) {
  PetscBool done = PETSC_FALSE;
  check(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &columns, &done));
  if (!done) throw Error("the matrix does not give its compressed rows");
  check(MatSeqAIJGetArrayRead(matrix, &values));
}

CompressedRows::~CompressedRows() {
  PetscBool done = PETSC_FALSE;
  static_cast<void>(MatSeqAIJRestoreArrayRead(matrix_, &values));
  static_cast<void>(
      MatRestoreRowIJ(matrix_, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &columns, &done));
}

SparseMatrix::SparseMatrix(Mat matrix)
    : matrix_(share(matrix)), sequential_(has_type(matrix, MATSEQAIJ)) {
  if (!sequential_) check(MatCreateVecs(matrix, input_.put(), output_.put()));
}

void SparseMatrix::multiply(const Block& x, Block& product) const {
  product.reshape_like(x);
  if (sequential_) {
    return for_strips_of_product(
        matrix_, x, [to = product.data()](auto& sum, std::ptrdiff_t at) { sum.store(to + at); });
  }
  for (int column = 0; column < x.used(); ++column) {
    copy_out(x, column, input_);
    check(MatMult(matrix_, input_, output_));
    copy_in(output_, product, column);
  }
}

void SparseMatrix::recur(double weight, const Block& newer, double factor, const Block& source,
                         Block& older) const {
  const auto finish = [weight, factor, from = source.data(), to = older.data()](auto& sum,
                                                                                std::ptrdiff_t at) {
    auto term = sum;
    sum.scale(weight);
    term.load(to + at);
    sum.add(-1, term);
    term.load(from + at);
    sum.add(factor, term);
    sum.store(to + at);
  };
  if (sequential_) return for_strips_of_product(matrix_, newer, finish);
  for (int column = 0; column < newer.used(); ++column) {
    copy_out(newer, column, input_);
    check(MatMult(matrix_, input_, output_));
    const ReadAccess product(output_);
    for (std::ptrdiff_t row = 0; row < newer.rows(); ++row) {
      Single sum{product.data[row]};
      finish(sum, row * newer.width() + column);
    }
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
