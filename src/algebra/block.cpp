#include "algebra/block.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

#include "algebra/simd.hpp"
#include "petsc/columns.hpp"

namespace whittle {
namespace {

double* allocate(std::size_t count) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t alignment = count * sizeof(double) < huge_page ? cache_line : huge_page;
  const std::size_t bytes = (count * sizeof(double) / alignment + 1) * alignment;
  void* memory = std::aligned_alloc(alignment, bytes);
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Rows are visited out of order, and with small pages most visits would miss the TLB.
  if (alignment == huge_page) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return static_cast<double*>(memory);
}

}  // namespace

void Block::reshape(PetscInt rows, int width, int used) {
  rows_ = rows;
  width_ = width;
  used_ = used;
  if (data_ && size() <= capacity_) return;
  data_.reset();
  data_.reset(allocate(size()));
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
