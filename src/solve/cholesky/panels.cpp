#include "solve/cholesky/panels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "algebra/blas.hpp"
#include "algebra/dense.hpp"
#include "algebra/simd.hpp"

namespace whittle {
namespace {

/// The columns that a small panel's kernels hold in registers.
constexpr int tile = 4;

bool is_small(ConstColumns panel) {
  constexpr PetscInt tallest = 192;  // Its square then stays in the second-level cache.
  return panel.rows <= tallest;
}

/// The square of a small panel's height. Whole strips may run over the end of each column.
Columns front_in(std::vector<double>& memory, PetscInt height) {
  constexpr PetscInt line = 8;
  constexpr PetscInt longest_strip = 16;
  // An odd number of cache lines spreads a row over the cache's sets.
  const PetscInt stride = ((height + longest_strip + line - 1) / line | 1) * line;
  return rows_from(matrix_in(memory, stride, height), 0, height);
}

/// result = (kept ? result : 0) - left right, where right(k, j) gives the entries of the second
/// factor. Rows are taken in whole strips.
template <class Strip, int count = tile, class Right>
void subtract_product(ConstColumns left, const Right& right, bool kept, Columns result) {
  if constexpr (count > 1) {
    if (result.count < count) return subtract_product<Strip, count - 1>(left, right, kept, result);
  }
  for (PetscInt i = 0; i < result.rows; i += Strip::size) {
    std::array<Strip, count> sums{};
#pragma GCC unroll 4
    for (int j = 0; j < count; ++j) {
      if (kept) sums[j].load(result[j] + i);
    }
    for (PetscInt k = 0; k < left.count; ++k) {
      Strip term;
      term.load(left[k] + i);
#pragma GCC unroll 4
      for (int j = 0; j < count; ++j) sums[j].subtract(right(k, j), term);
    }
#pragma GCC unroll 4
    for (int j = 0; j < count; ++j) sums[j].store(result[j] + i);
  }
}

/// The columns from `first` to `last`, from the row `top` down.
template <class Number>
ColumnsOf<Number> part_of(ColumnsOf<Number> matrix, PetscInt top, PetscInt first, PetscInt last) {
  return rows_from(matrix.slice(first, last - first), top, matrix.rows - top);
}

/// Copies the entries below the diagonal in these columns to their places above it.
void mirror(Columns square, PetscInt first, PetscInt last) {
  for (PetscInt i = first + 1; i < square.rows; ++i) {
    for (PetscInt j = first; j < std::min(last, i); ++j) square[i][j] = square[j][i];
  }
}

}  // namespace

Columns matrix_in(std::vector<double>& memory, PetscInt rows, PetscInt columns) {
  const std::size_t size = std::size_t{1} * rows * columns;
  if (memory.size() < size) {
    memory = std::vector<double>();
    memory.resize(size);
  }
  return {memory.data(), rows, columns, std::max<PetscInt>(rows, 1)};
}

void divide_by_triangle(Columns rows, ConstColumns lower, bool transposed) {
  blas::trsm('R', 'L', transposed ? 'T' : 'N', 'N', rows.rows, rows.count, 1, lower.data,
             lower.stride, rows.data, rows.stride);
}

Columns PanelAlgebra::trailing_of(ConstColumns panel) {
  if (is_small(panel))
    return part_of(front_in(front_, panel.rows), panel.count, panel.count, panel.rows);
  return matrix_in(trailing_, panel.rows - panel.count, panel.rows - panel.count);
}

bool PanelAlgebra::factorise(Columns panel, Columns trailing) {
  if (is_small(panel)) return factorise_small(panel);
  if (!factorise_square(rows_from(panel, 0, panel.count))) return false;
  eliminate(panel, trailing, 0);
  return true;
}

void PanelAlgebra::invert(Columns panel, Columns trailing) {
  is_small(panel) ? invert_small(panel) : invert_large(panel, trailing);
}

// From the left, a tile at a time. The front's first columns come to hold L S.
bool PanelAlgebra::factorise_small(Columns panel) {
  const Columns front = front_in(front_, panel.rows);
  bool has_right_signs = true;
  vectorised([&](auto zero) {
    const auto update = [&](PetscInt first, PetscInt last, PetscInt first_source, bool kept) {
      const ConstColumns factor = part_of(panel, first, first_source, std::min(first, panel.count));
      subtract_product<decltype(zero)>(
          part_of(front, first, first_source, first_source + factor.count),
          [&](PetscInt k, int j) { return factor[k][j]; }, kept,
          part_of(front, first, first, last));
    };
    for (PetscInt first = 0; first < panel.count; first += tile) {
      const PetscInt last = std::min<PetscInt>(first + tile, panel.count);
      for (PetscInt j = first; j < last; ++j) {
        std::copy(panel[j] + first, panel[j] + panel.rows, front[j] + first);
        zero.store(front[j] + panel.rows);
      }
      if (first > 0) update(first, last, 0, true);
      for (PetscInt j = first; j < last; ++j) {
        if (j > first) update(j, j + 1, first, true);
        double* const signed_column = front[j];
        double* const column = panel[j];
        const double sign = sign_of(j);
        has_right_signs = has_right_signs && sign * signed_column[j] > 0;
        const double factor = 1 / std::sqrt(sign * signed_column[j]);
#pragma omp simd
        for (PetscInt i = j; i < panel.rows; ++i) column[i] = sign * (signed_column[i] *= factor);
      }
    }
    for (PetscInt first = panel.count; first < panel.rows; first += tile)
      update(first, std::min<PetscInt>(first + tile, panel.rows), 0, false);
  });
  return has_right_signs;
}

// Finishes a panel whose square is factorised: trailing = kept trailing - L21 S L21'.
void PanelAlgebra::eliminate(Columns panel, Columns trailing, double kept) {
  const Columns lower = below_square(panel);
  if (lower.rows == 0) return;
  divide_by_triangle(lower, panel, true);
  const auto subtract = [&](double sign, ConstColumns alike) {
    if (alike.count == 0) return;
    blas::syrk('L', 'N', alike.rows, alike.count, -sign, alike.data, alike.stride,
               std::exchange(kept, 1), trailing.data, trailing.stride);
  };
  if (signs_.size() == 1 && signs_[0] > 0) return subtract(1, lower);
  for (const double sign : {1.0, -1.0}) {
    Columns alike = matrix_in(work_, lower.rows, lower.count).slice(0, 0);
    for (PetscInt j = 0; j < lower.count; ++j) {
      if (sign_of(j) != sign) continue;
      double* column = lower[j];
      double* to = alike[alike.count++];
      for (PetscInt i = 0; i < lower.rows; ++i) to[i] = column[i] *= sign;
    }
    subtract(sign, alike);
  }
}

bool PanelAlgebra::factorise_square(Columns square) {
  if (is_small(square)) return factorise_small(square);
  const PetscInt half = half_of(square.count);
  const Columns left = square.slice(0, half);
  const Columns rest = part_of(square, half, half, square.count);
  if (!factorise_square(rows_from(left, 0, half))) return false;
  eliminate(left, rest, 1);
  return factorise_square(rest);
}

// Takahashi's recurrence Z L = inverse(L') S gives each column of Z from those to its right.
void PanelAlgebra::invert_small(Columns panel) {
  const Columns front = front_in(front_, panel.rows);
  vectorised([&](auto zero) {
    for (PetscInt first = panel.count; first < panel.rows; first += tile)
      mirror(front, first, std::min<PetscInt>(first + tile, panel.rows));
    for (PetscInt j = panel.count; j < panel.rows; ++j) zero.store(front[j] + panel.rows);
    for (PetscInt last = panel.count; last > 0; last -= tile) {
      const PetscInt first = std::max<PetscInt>(last - tile, 0);
      const auto update = [&](PetscInt target, PetscInt source, PetscInt last_source, bool kept) {
        const ConstColumns factor = part_of(panel, source, target, source);
        subtract_product<decltype(zero)>(
            part_of(front, last, source, last_source),
            [&](PetscInt k, int j) { return factor[j][k]; }, kept,
            part_of(front, last, target, source));
      };
      for (PetscInt j = first; j < last; ++j) zero.store(front[j] + panel.rows);
      update(first, last, panel.rows, false);
      for (PetscInt j = last; j-- > first;) {
        if (j + 1 < last) update(j, j + 1, last, true);
        const double* const factor = panel[j];
        double* const column = front[j];
        const double reciprocal = 1 / factor[j];
#pragma omp simd
        for (PetscInt i = last; i < panel.rows; ++i) column[i] *= reciprocal;
        for (PetscInt i = last; i-- > j;) {
          const double* const other = front[i];
          double sum = 0;
#pragma omp simd reduction(+ : sum)
          for (PetscInt k = j + 1; k < panel.rows; ++k) sum += other[k] * factor[k];
          front[i][j] = column[i] = ((i == j ? sign_of(j) * reciprocal : 0) - sum) * reciprocal;
        }
      }
      if (first > 0) mirror(front, first, last);
    }
    for (PetscInt j = 0; j < panel.count; ++j)
      std::copy(front[j] + j, front[j] + panel.rows, panel[j] + j);
  });
}

// As two panels, of which the right one is the left one's trailing matrix.
void PanelAlgebra::invert_square(Columns square) {
  if (is_small(square)) return invert_small(square);
  const PetscInt half = half_of(square.count);
  const Columns rest = part_of(square, half, half, square.count);
  invert_square(rest);
  invert_large(square.slice(0, half), rest);
}

// With U = L21 inverse(L11): Z21 = -Z22 U, and Z11 = inverse(L11') S inverse(L11) - U' Z21.
void PanelAlgebra::invert_large(Columns panel, ConstColumns trailing) {
  const Columns lower = below_square(panel);
  if (lower.rows == 0) return invert_square(panel);
  DenseMatrix multipliers(lower);
  divide_by_triangle(multipliers.all(), panel, false);
  blas::symm('L', 'L', lower.rows, lower.count, -1, trailing.data, trailing.stride,
             multipliers.data(), lower.rows, 0, lower.data, lower.stride);
  invert_square(rows_from(panel, 0, panel.count));
  constexpr PetscInt band = 128;  // Bands of columns spare most of the upper triangle.
  for (PetscInt j = 0; j < panel.count; j += band) {
    blas::gemm('T', 'N', panel.count - j, std::min(band, panel.count - j), lower.rows, -1,
               multipliers.all()[j], lower.rows, lower[j], lower.stride, 1, panel[j] + j,
               panel.stride);
  }
}

}  // namespace whittle
