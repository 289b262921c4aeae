#include "solve/multigrid/level_operators.hpp"

#include <algorithm>

#include "algebra/simd.hpp"
#include "solve/multigrid/cycle.hpp"

namespace whittle {
namespace {

enum class Direction { forward, backward };

/// Calls `work` with a zero Strip, a row, the strip's first vector, and the width as a constant.
template <Direction direction, class Work>
void for_strips(PetscInt rows, int width, const Work& work) {
  vectorised_for<float>(width, [rows, work](auto zero) {
    constexpr std::ptrdiff_t stride = zero.size == 1 ? 1 : Cycle::block_width;
    for (PetscInt step = 0; step < rows; ++step) {
      const PetscInt row = direction == Direction::forward ? step : rows - 1 - step;
      for (int first = 0; first < stride; first += zero.size) work(zero, row, first, stride);
    }
  });
}

template <bool adds>
void multiply_rows(const SparseRows<float>& matrix, const float* x, float* y, int width) {
  const RowsView<float> entries(matrix);
  for_strips<Direction::forward>(matrix.rows, width,
                                 [=](auto sum, PetscInt row, int first, std::ptrdiff_t stride) {
                                   if (adds) sum.load(y + row * stride + first);
                                   entries.add_product(row, x + first, stride, sum);
                                   sum.store(y + row * stride + first);
                                 });
}

}  // namespace

Smoother::Smoother(Mat matrix, double scale) : halo_(matrix, -scale) {
  const CompressedRows own(own_block(matrix));
  const std::vector<double> beyond = halo_.absolute_sums(own.rows);
  for (SparseRows<float>* half : {&lower_, &upper_}) {
    half->columns.reserve(own.starts[own.rows] / 2);
    half->values.reserve(own.starts[own.rows] / 2);
  }
  for (PetscInt row = 0; row < own.rows; ++row) {
    double diagonal = 0;
    for (PetscInt at = own.starts[row]; at < own.starts[row + 1]; ++at) {
      if (own.columns[at] == row) diagonal = scale * own.values[at];
      if (own.columns[at] < row) lower_.add(own.columns[at], -scale * own.values[at]);
    }
    // Where most neighbours are on other ranks, the sweep converges only with a larger diagonal
    // (Baker, Falgout, Kolev and Yang, 2011).
    const double safe = std::max(diagonal, 0.5 * diagonal + 0.75 * beyond[row]);
    if (safe > diagonal) upper_.add(row, safe - diagonal);
    for (PetscInt at = own.starts[row + 1]; at-- > own.starts[row];) {
      if (own.columns[at] > row) upper_.add(own.columns[at], -scale * own.values[at]);
    }
    lower_.end_row();
    upper_.end_row();
    inverse_diagonal_.push_back(static_cast<float>(1 / safe));
  }
}

void Smoother::sweep_forward_from_zero(const float* rights, float* solutions, int width) const {
  const RowsView<float> lower(lower_);
  const float* inverses = inverse_diagonal_.data();
  for_strips<Direction::forward>(rows(), width,
                                 [=](auto sum, PetscInt row, int first, std::ptrdiff_t stride) {
                                   sum.load(rights + row * stride + first);
                                   lower.add_product(row, solutions + first, stride, sum);
                                   sum.scale(inverses[row]);
                                   sum.store(solutions + row * stride + first);
                                 });
}

void Smoother::residual_after_forward_sweep(const float* solutions, float* residuals,
                                            int width) const {
  multiply_rows<false>(upper_, solutions, residuals, width);
  halo_.add_product(1, solutions, residuals, width);
}

void Smoother::sweep_backward(float* rights, float* solutions, int width) const {
  halo_.add_product(1, solutions, rights, width);
  const RowsView<float> lower(lower_);
  const RowsView<float> upper(upper_);
  const float* inverses = inverse_diagonal_.data();
  for_strips<Direction::backward>(rows(), width,
                                  [=](auto sum, PetscInt row, int first, std::ptrdiff_t stride) {
                                    sum.load(rights + row * stride + first);
                                    lower.add_product(row, solutions + first, stride, sum);
                                    upper.add_product(row, solutions + first, stride, sum);
                                    sum.scale(inverses[row]);
                                    sum.store(solutions + row * stride + first);
                                  });
}

Transfer::Transfer(Mat matrix) : halo_(matrix) {
  const CompressedRows own(own_block(matrix));
  own_.rows = own.rows;
  own_.starts.assign(own.starts, own.starts + own.rows + 1);
  own_.columns.assign(own.columns, own.columns + own_.starts.back());
  own_.values.assign(own.values, own.values + own_.starts.back());
}

void Transfer::multiply(const float* x, float* product, int width) const {
  multiply_rows<false>(own_, x, product, width);
  halo_.add_product(1, x, product, width);
}

void Transfer::add_product(const float* x, float* sum, int width) const {
  multiply_rows<true>(own_, x, sum, width);
  halo_.add_product(1, x, sum, width);
}

}  // namespace whittle
