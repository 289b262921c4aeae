#include "algebra/block_diagonal.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "petsc/error.hpp"

namespace whittle {
namespace {

bool replace_by_factor(DenseMatrix& matrix) {
  for (PetscInt j = 0; j < matrix.columns(); ++j) std::fill_n(matrix.all()[j], j, 0.0);
  return factorise_lower(matrix);
}

/// Calls `change` with each block's entries and a copy of its rows, which it then puts back.
template <class Change>
void change_by_blocks(const std::vector<BlockDiagonal::Block>& blocks, Columns vectors,
                      const Change& change) {
  for (const BlockDiagonal::Block& block : blocks) {
    DenseMatrix part(block.entries.rows(), vectors.count);
    for (PetscInt j = 0; j < part.columns(); ++j) {
      for (PetscInt i = 0; i < part.rows(); ++i) part(i, j) = vectors[j][block.rows[i]];
    }
    change(block.entries, part);
    for (PetscInt j = 0; j < part.columns(); ++j) {
      for (PetscInt i = 0; i < part.rows(); ++i) vectors[j][block.rows[i]] = part(i, j);
    }
  }
}

}  // namespace

std::vector<double> BlockDiagonal::diagonal() const {
  std::size_t size = 0;
  for (const Block& block : blocks_) size += block.rows.size();
  std::vector<double> values(size);
  for (const auto& [rows, entries] : blocks_) {
    for (PetscInt i = 0; i < entries.rows(); ++i) values[rows[i]] = entries(i, i);
  }
  return values;
}

void BlockDiagonal::add_to_diagonal(const std::vector<double>& values) {
  for (auto& [rows, entries] : blocks_) {
    for (PetscInt i = 0; i < entries.rows(); ++i) entries(i, i) += values[rows[i]];
  }
}

bool BlockDiagonal::factorise() {
  return std::all_of(blocks_.begin(), blocks_.end(),
                     [](Block& block) { return replace_by_factor(block.entries); });
}

void BlockDiagonal::multiply(bool transposed, Columns vectors) const {
  change_by_blocks(blocks_, vectors, [=](const DenseMatrix& entries, DenseMatrix& part) {
    if (transposed) {
      part = inner_products(PETSC_COMM_SELF, entries, part);
    } else {
      whittle::multiply(entries, DenseMatrix(part), part.all());
    }
  });
}

void BlockDiagonal::solve(bool transposed, Columns vectors) const {
  change_by_blocks(blocks_, vectors, [=](const DenseMatrix& factor, DenseMatrix& part) {
    solve_lower(factor, transposed, part.all());
  });
}

DenseMatrix semidefinite_factor(const DenseMatrix& covariance) {
  double largest = std::numeric_limits<double>::min();
  for (const double entry : covariance.entries()) largest = std::max(largest, std::abs(entry));
  // What is nothing but rounding errors may need its diagonal to dominate.
  for (int power = -14; power <= 6; power += 2) {
    DenseMatrix factor = covariance;
    for (PetscInt i = 0; i < factor.rows(); ++i) factor(i, i) += std::pow(10.0, power) * largest;
    if (replace_by_factor(factor)) return factor;
  }
  throw Error("a covariance is not positive semidefinite");
}

}  // namespace whittle
