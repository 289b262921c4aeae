#pragma once

#include <petscvec.h>

#include <cstdlib>
#include <memory>
#include <vector>

#include "whittle/handle.hpp"

namespace whittle {

/// Vectors stored interleaved, so that one pass over a sparse matrix serves them all.
/// The width is 1 or a multiple of `width_step`; vectors beyond `used()` are padding.
class Block {
 public:
  static constexpr int width_step = 16;
  static constexpr int widest = 32;

  /// The width that holds this many vectors.
  static int width_for(PetscInt vectors) {
    return vectors <= 1 ? 1 : static_cast<int>(vectors + width_step - 1) / width_step * width_step;
  }

  /// The contents are undefined afterwards. Memory is kept for the next use.
  void reshape(PetscInt rows, int width, int used);
  void reshape_like(const Block& other) { reshape(other.rows_, other.width_, other.used_); }

  PetscInt rows() const { return rows_; }
  int width() const { return width_; }
  int used() const { return used_; }
  std::size_t size() const { return std::size_t{1} * rows_ * width_; }
  double* data() { return data_.get(); }
  const double* data() const { return data_.get(); }
  double* operator[](std::ptrdiff_t row) { return data() + row * width_; }
  const double* operator[](std::ptrdiff_t row) const { return data() + row * width_; }

  void fill(double value);

  /// Becomes `factor` times the other block.
  void assign(double factor, const Block& other);
  void add(double factor, const Block& other);
  void scale_rows(const std::vector<double>& factors);

 private:
  struct Free {
    void operator()(double* memory) const { std::free(memory); }
  };
  std::unique_ptr<double, Free> data_;
  std::size_t capacity_ = 0;
  PetscInt rows_ = 0;
  int width_ = 1;
  int used_ = 0;
};

/// Copy one vector of a block to and from this rank's entries of a Vec.
void copy_out(const Block& block, int column, Vec vector);
void copy_in(Vec vector, Block& block, int column);

}  // namespace whittle
