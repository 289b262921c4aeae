#pragma once

#include <petscmat.h>

#include <cstdint>

#include "whittle/handle.hpp"

namespace whittle {

/// A Gaussian distribution of a field's values at the vertices of a mesh.
///
/// The matrices multiply vectors (MatMult, MatMultTranspose) and dense blocks (MatMatMult,
/// MatTransposeMatMult), and a block is much faster than its columns one by one. They are borrowed;
/// after PetscObjectReference() they outlive the Gaussian. Every method is collective.
class Gaussian {
 public:
  Gaussian() = default;
  Gaussian(const Gaussian&) = delete;
  Gaussian& operator=(const Gaussian&) = delete;
  virtual ~Gaussian() = default;

  virtual Vec mean() const = 0;

  /// C. MatGetDiagonal() gives the pointwise variance.
  virtual Mat covariance() const = 0;

  /// The inverse of C.
  virtual Mat precision() const = 0;

  /// S, with S S' = C. It may have more columns than rows.
  virtual Mat square_root() const = 0;

  /// The mass matrix, which is the L2 inner product of two fields.
  virtual Mat mass() const = 0;

  /// Fills a dense matrix with the samples `first`, `first` + 1, ... of a seed. A sample depends
  /// on neither the number of ranks nor which other samples are drawn.
  virtual void samples(std::uint64_t seed, std::uint64_t first, Mat fields) const = 0;

  /// The integral of the variance over the mesh, which is the trace of C M.
  virtual double total_variance() const = 0;

  void sample(std::uint64_t seed, std::uint64_t index, Vec field) const;
  Handle<Vec> create_vector() const;

  /// Half of (u - mean)' Q (u - mean), without the normalising constant, and its gradient.
  double negative_log_density(Vec field, Vec gradient = nullptr) const;

 protected:
  Gaussian(Gaussian&&) = default;
  Gaussian& operator=(Gaussian&&) = default;
};

}  // namespace whittle
