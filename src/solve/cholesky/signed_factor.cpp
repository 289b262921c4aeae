#include "solve/cholesky/signed_factor.hpp"

#include <algorithm>
#include <cmath>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "algebra/blas.hpp"
#include "solve/cholesky/panels.hpp"

namespace whittle {
namespace {

/// The heap would keep the pages, and a larger factor seldom fits where a smaller one lay.
void give_back(std::vector<double>& values) {
  if (values.empty()) return;
  values = std::vector<double>();
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

/// result -= rows matrix, or the same with the matrix's transpose.
void subtract_product(ConstColumns rows, ConstColumns matrix, bool transposed, Columns result) {
  if (matrix.rows == 0) return;
  if (rows.rows == 1) {
    return blas::gemv(transposed ? 'N' : 'T', matrix.rows, matrix.count, -1, matrix.data,
                      matrix.stride, rows.data, rows.stride, 1, result.data, result.stride);
  }
  blas::gemm('N', transposed ? 'T' : 'N', result.rows, result.count, rows.count, -1, rows.data,
             rows.stride, matrix.data, matrix.stride, 1, result.data, result.stride);
}

}  // namespace

double SignedFactor::bytes(int block_size) const {
  return sizeof(double) * std::pow(block_size, 2) *
         static_cast<double>(supernodes().panel_entries());
}

double SignedFactor::workspace_bytes(int block_size) const {
  return 1.5 * sizeof(double) * std::pow(block_size * supernodes().greatest_height(), 2);
}

void SignedFactor::clear(std::vector<double> signs) {
  signs_ = std::move(signs);
  const std::size_t size = supernodes().panel_entries() * signs_.size() * signs_.size();
  if (size > values_.capacity()) give_back(values_);
  values_.assign(size, 0.0);
}

Columns SignedFactor::panel(const Supernode& node) {
  const auto rows = static_cast<PetscInt>(node.height * block_size());
  return {&values_[node.panel_start * block_size() * block_size()], rows,
          static_cast<PetscInt>(node.width * block_size()), rows};
}

Columns SignedFactor::block(FactorIndex row, FactorIndex column) {
  const Supernodes::Place place = supernodes().place_of(row, column);
  const int size = block_size();
  return rows_from(
      panel(supernodes()[place.supernode]).slice(static_cast<PetscInt>(place.column) * size, size),
      static_cast<PetscInt>(place.row) * size, size);
}

// Pairs each entry in the lower triangle of `trailing`, which has the rows below a supernode's own,
// with that entry of a later panel.
template <class Visit>
void SignedFactor::visit_trailing(const Supernode& node, Columns trailing, const Visit& visit) {
  const int size = block_size();
  const FactorIndex* rows = node.rows + node.width;
  places_.resize(trailing.rows);
  for (PetscInt j = 0; j < trailing.rows;) {
    const Supernode ancestor = supernodes()[supernodes().owner_of(rows[j / size])];
    auto place = static_cast<int>(rows[j / size] - ancestor.first_column);
    for (FactorIndex i = j / size; i < node.height - node.width; ++i) {
      while (ancestor.rows[place] != rows[i]) ++place;
      for (int within = 0; within < size; ++within)
        places_[i * size + within] = place * size + within;
    }
    for (const Columns stored = panel(ancestor); j < trailing.rows && places_[j] < stored.count;
         ++j) {
      double* own = trailing[j];
      double* theirs = stored[places_[j]];
      for (PetscInt i = j; i < trailing.rows; ++i) visit(own[i], theirs[places_[i]]);
    }
  }
}

bool SignedFactor::factorise() {
  PanelAlgebra algebra(signs_);
  for (FactorIndex index = 0; index < supernodes().count(); ++index) {
    const Supernode node = supernodes()[index];
    const Columns trailing = algebra.trailing_of(panel(node));
    if (!algebra.factorise(panel(node), trailing)) return false;
    visit_trailing(node, trailing, [](double update, double& entry) { entry += update; });
  }
  return true;
}

double SignedFactor::log_determinant() {
  long double sum = 0;
  for (FactorIndex index = 0; index < supernodes().count(); ++index) {
    const Columns own = panel(supernodes()[index]);
    for (PetscInt j = 0; j < own.count; ++j) sum += 2 * std::log(own[j][j]);
  }
  return static_cast<double>(sum);
}

void SignedFactor::solve(Columns interleaved) {
  const Supernodes& nodes = supernodes();
  const int size = block_size();
  std::vector<double> work;
  const auto at = [&](FactorIndex row) {
    return interleaved[static_cast<PetscInt>(nodes.original(row)) * size];
  };
  const PetscInt run = interleaved.rows * size;
  const auto gathered = [&](const Supernode& node, FactorIndex count) {
    const Columns rows =
        matrix_in(work, interleaved.rows, static_cast<PetscInt>(node.height) * size);
    for (FactorIndex i = 0; i < count; ++i) std::copy_n(at(node.rows[i]), run, rows.data + i * run);
    return rows;
  };
  const auto put_back = [&](const Supernode& node, FactorIndex count, ConstColumns rows) {
    for (FactorIndex i = 0; i < count; ++i) std::copy_n(rows.data + i * run, run, at(node.rows[i]));
  };

  for (FactorIndex index = 0; index < nodes.count(); ++index) {
    const Supernode node = nodes[index];
    const Columns factor = panel(node);
    const Columns rows = gathered(node, node.height);
    const Columns own = rows.slice(0, factor.count);
    divide_by_triangle(own, factor, true);
    subtract_product(own, below_square(factor), true,
                     rows.slice(own.count, rows.count - own.count));
    for (PetscInt j = 0; j < own.count; ++j) {
      for (PetscInt i = 0; i < own.rows; ++i) own[j][i] *= signs_[j % size];
    }
    put_back(node, node.height, rows);
  }
  for (FactorIndex index = nodes.count(); index-- > 0;) {
    const Supernode node = nodes[index];
    const Columns factor = panel(node);
    const Columns rows = gathered(node, node.height);
    const Columns own = rows.slice(0, factor.count);
    subtract_product(rows.slice(own.count, rows.count - own.count), below_square(factor), false,
                     own);
    divide_by_triangle(own, factor, false);
    put_back(node, node.width, rows);
  }
}

void SignedFactor::invert() {
  PanelAlgebra algebra(signs_);
  for (FactorIndex index = supernodes().count(); index-- > 0;) {
    const Supernode node = supernodes()[index];
    const Columns trailing = algebra.trailing_of(panel(node));
    visit_trailing(node, trailing, [](double& copied, double entry) { copied = entry; });
    algebra.invert(panel(node), trailing);
  }
}

}  // namespace whittle
