#pragma once

#include <vector>

#include "algebra/products.hpp"

namespace whittle {

/// Generalised Golub-Kahan vectors with full reorthogonalisation: F C V = U B, where F is the map
/// divided by the noise, U' U = I and V' C V = I. All is collective.
class GolubKahan {
 public:
  /// `start` is divided by the noise already, and becomes U's first column.
  GolubKahan(Mat covariance, Mat map, std::vector<double> inverse_noise, std::vector<double> start);

  /// A new process with the same operators.
  GolubKahan from_random_signs() const;

  /// Adds a column to V. Once the Krylov space is exhausted it starts another; false if none is
  /// left.
  bool extend();

  PetscInt rank() const { return static_cast<PetscInt>(columns_.size()); }
  double start_length() const { return start_length_; }

  /// B, with one more row than columns.
  DenseMatrix projected() const;

  /// C V.
  ConstColumns directions() const;

  /// The entry of V' C F' U that couples the space to the next vector; 0 once it is invariant.
  double coupling() const { return exhausted_ ? 0 : next_length_ * columns_.back().back(); }

 private:
  void prepare_next(const std::vector<double>& data);
  std::vector<double> add_to_left_basis(const std::vector<double>& data);

  Mat covariance_;
  Mat map_;
  std::vector<double> inverse_noise_;
  PetscInt rows_;
  double start_length_ = 0;
  bool exhausted_ = false;
  std::vector<double> left_;
  std::vector<double> right_;
  std::vector<double> directions_;
  std::vector<std::vector<double>> columns_;
  DenseMatrix next_;
  DenseMatrix next_direction_;
  double next_length_ = 0;
};

}  // namespace whittle
