#pragma once

#include <cstdint>

#include "algebra/products.hpp"
#include "matern/gaussian_parts.hpp"
#include "petsc/shell.hpp"

namespace whittle {

/// Sums over the columns of a factor of a covariance.
struct Variances {
  std::vector<double> pointwise;
  double total = 0;

  /// Collective.
  void add(double sign, ConstColumns columns, Mat mass);
};

/// A Gaussian of which only a square root is known.
struct LinearGaussian {
  DenseMatrix mean;
  Mat mass = nullptr;
  PetscInt noise_rows = 0;  ///< On this rank.
  LinearMap root;
  LinearMap root_transpose;
  Sampler draw;
  std::int64_t observations = 0;

  /// Near the precision, which is applied by CG on the covariance. Empty for the identity.
  LinearMap preconditioner = {};

  /// Collective.
  Gaussian make() const;
};

/// Collective. offset + T field, where T and its transpose are given as functions.
LinearGaussian affine_image(const Gaussian& gaussian, const LinearMap& map,
                            const LinearMap& transpose, const std::vector<double>& offset,
                            Mat mass);

LinearGaussian independent_sum(const LinearGaussian& a, const LinearGaussian& b);

}  // namespace whittle
