#include "algebra/block.hpp"

#include <algorithm>

#include "algebra/aligned.hpp"
#include "algebra/simd.hpp"
#include "petsc/columns.hpp"

namespace whittle {

void Block::reshape(PetscInt rows, int width, int used) {
  rows_ = rows;
  width_ = width;
  used_ = used;
  if (data_ && size() <= capacity_) return;
  data_.reset();
  data_.reset(static_cast<double*>(allocate_aligned(size() * sizeof(double))));
  capacity_ = size();
}

void Block::fill(double value) {
  std::fill_n(data(), size(), value);
}

void Block::assign(double factor, const Block& other) {
  reshape_like(other);
  std::transform(other.data(), other.data() + size(), data(),
                 [factor](double value) { return factor * value; });
}

void Block::add(double factor, const Block& other) {
  std::transform(other.data(), other.data() + size(), data(), data(),
                 [factor](double value, double sum) { return sum + factor * value; });
}

void Block::scale_rows(const std::vector<double>& factors) {
  vectorised([&](auto /*strip*/) {
    for (PetscInt row = 0; row < rows_; ++row) {
      double* entries = (*this)[row];
      const double factor = factors[row];
      for (int column = 0; column < width_; ++column) entries[column] *= factor;
    }
  });
}

void copy_out(const Block& block, int column, Vec vector) {
  const WriteAccess entries(vector);
  for (PetscInt row = 0; row < block.rows(); ++row) entries.data[row] = block[row][column];
}

void copy_in(Vec vector, Block& block, int column) {
  const ReadAccess entries(vector);
  for (PetscInt row = 0; row < block.rows(); ++row) block[row][column] = entries.data[row];
}

}  // namespace whittle
