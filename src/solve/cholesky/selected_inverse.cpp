#include "solve/cholesky/selected_inverse.hpp"

#include <algorithm>

#include "algebra/blas.hpp"
#include "whittle/error.hpp"

namespace whittle {

SelectedInverse::SelectedInverse(const Supernodes& factor)
    : factor_(factor), supernode_of_(factor.columns()), permuted_(factor.columns()) {
  for (FactorIndex row = 0; row < factor.columns(); ++row) permuted_[factor.original(row)] = row;
  for (FactorIndex index = factor.count(); index-- > 0;) {
    const Supernode node = factor[index];
    std::fill_n(supernode_of_.begin() + node.first_column, node.width, index);
    invert(node);
  }
}

// Copies the lower triangle of Z22, the inverse on the rows below the supernode's own columns.
void SelectedInverse::gather_trailing(const Supernode& node) {
  const FactorIndex size = node.height - node.width;
  const FactorIndex* rows = node.rows + node.width;
  if (trailing_.size() < static_cast<std::size_t>(size * size)) {
    trailing_ = {};
    trailing_.resize(size * size);
    places_.resize(size);
  }
  for (FactorIndex j = 0; j < size;) {
    const Supernode ancestor = factor_[supernode_of_[rows[j]]];
    FactorIndex place = rows[j] - ancestor.first_column;
    for (FactorIndex i = j; i < size; ++i) {
      while (ancestor.rows[place] != rows[i]) ++place;
      places_[i] = place;
    }
    for (; j < size && places_[j] < ancestor.width; ++j) {
      const double* from = ancestor.column(places_[j]);
      double* to = &trailing_[j * size];
      for (FactorIndex i = j; i < size; ++i) to[i] = from[places_[i]];
    }
  }
}

// With U = L21 / L11: Z21 = -Z22 U and Z11 = inverse(L11 L11') - U' Z21.
void SelectedInverse::invert(const Supernode& node) {
  auto width = static_cast<PetscBLASInt>(node.width);
  auto height = static_cast<PetscBLASInt>(node.height);
  const PetscBLASInt below = height - width;
  double* lower = node.values + width;
  if (below > 0) {
    multipliers_.resize(std::max(multipliers_.size(), std::size_t{1} * below * width));
    for (FactorIndex j = 0; j < width; ++j) {
      std::copy_n(node.column(j) + width, below, &multipliers_[j * below]);
    }
    blas::trsm('R', 'L', 'N', 'N', below, width, 1, node.values, height, multipliers_.data(),
               below);
    gather_trailing(node);
    blas::symm('L', 'L', below, width, -1, trailing_.data(), below, multipliers_.data(), below, 0,
               lower, height);
  }
  PetscBLASInt status = 0;
  LAPACKpotri_("L", &width, node.values, &height, &status);
  if (status != 0) throw Error("the Cholesky factor is singular");

  constexpr PetscBLASInt panel = 128;  // Panels spare most of the upper triangle.
  for (PetscBLASInt j = 0; j < width && below > 0; j += panel) {
    blas::gemm('T', 'N', width - j, std::min(panel, width - j), below, -1,
               &multipliers_[std::size_t{1} * j * below], below, node.column(j) + width, height, 1,
               node.column(j) + j, height);
  }
}

double SelectedInverse::operator()(PetscInt row, PetscInt column) const {
  const auto [j, i] = std::minmax(permuted_[row], permuted_[column]);
  const Supernode node = factor_[supernode_of_[j]];
  const FactorIndex place = std::lower_bound(node.rows, node.rows + node.height, i) - node.rows;
  return node.column(j - node.first_column)[place];
}

}  // namespace whittle
