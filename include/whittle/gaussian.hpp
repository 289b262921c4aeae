#pragma once

#include <petscmat.h>

#include <cstdint>
#include <memory>

#include "whittle/handle.hpp"

namespace whittle {

struct GaussianParts;

/// A Gaussian distribution of a field's unknowns: a mean and three matrices. Copies are cheap, and
/// share everything. Every method is collective.
///
/// The matrices multiply vectors (MatMult, MatMultTranspose) and dense blocks (MatMatMult,
/// MatTransposeMatMult), and a block is much faster than its columns one by one. They are borrowed;
/// after PetscObjectReference() they outlive the Gaussian.
class WHITTLE_API Gaussian {
 public:
  /// From your own matrices, of any type. It copies the mean, and keeps references to the rest. A
  /// null mean is zero, and a null mass is the identity. A null precision or square root is an
  /// error only when it is used. A sample's noise is drawn by the square root's column indices.
  Gaussian(Vec mean, Mat covariance, Mat precision, Mat square_root, Mat mass = nullptr);

  /// The mean. It is borrowed, and must not be changed.
  Vec mean() const;

  /// The covariance C. MatGetDiagonal() gives the pointwise variance.
  Mat covariance() const;

  /// The inverse of C, on the unknowns that have any variance.
  Mat precision() const;

  /// S, with S S' = C. It may have more columns than rows.
  Mat square_root() const;

  /// The mass matrix, which is the L2 inner product of two fields.
  Mat mass() const;

  /// A new vector that can hold a field.
  Handle<Vec> create_vector() const;

  /// Fills `field` with one sample of a seed's stream. A sample depends on neither the number of
  /// ranks nor which other samples are drawn.
  void sample(std::uint64_t seed, std::uint64_t index, Vec field) const;

  /// Fills a dense matrix with the samples `first`, `first` + 1, and so on.
  void samples(std::uint64_t seed, std::uint64_t first, Mat fields) const;

  /// The integral of the variance over the mesh, which is the trace of C M.
  double total_variance() const;

  /// Half of (u - mean)' Q (u - mean), without the normalising constant, and its gradient.
  double negative_log_density(Vec field, Vec gradient = nullptr) const;

 protected:
  /// For the library's own kinds of Gaussian.
  explicit Gaussian(std::shared_ptr<const GaussianParts> parts);

 private:
  friend Gaussian gaussian_from(std::shared_ptr<const GaussianParts> parts);
  friend const GaussianParts& parts_of(const Gaussian& gaussian);
  std::shared_ptr<const GaussianParts> parts_;
};

}  // namespace whittle
