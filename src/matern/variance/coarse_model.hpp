#pragma once

#include "matern/unscaled_field.hpp"
#include "matern/variance/point_cloud.hpp"

namespace whittle {

/// The field must have points.
PointCloud points_of(const UnscaledField& field);

/// The field's Galerkin approximation by multilinear functions on a grid of bounded size, small
/// enough for every rank to factorise. All is collective.
class CoarseModel {
 public:
  explicit CoarseModel(UnscaledField& field);

  /// At each of this rank's rows, when the loads have covariance M.
  const std::vector<double>& variance() const { return variance_; }

  /// What UnscaledField::Operator::half_covariance does, in the coarse space.
  void respond(ConstColumns loads, Columns fields);

 private:
  Handle<Mat> projected(Mat matrix) const;

  MPI_Comm comm_;
  double exponent_;
  int corners_;
  PetscInt size_ = 0;
  std::vector<PetscInt> nodes_;  ///< `corners_` for each row.
  std::vector<double> weights_;
  std::vector<double> variance_;
  std::unique_ptr<Powers> powers_;
  Block block_;
};

}  // namespace whittle
